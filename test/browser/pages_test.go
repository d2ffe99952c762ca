package browser_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestInChromium(t *testing.T) {
	t.Parallel()
	browser := startChromium(t)
	inTab := func(test func(t *testing.T, b tab, hub *hubtest.Hub)) func(*testing.T, *hubtest.Hub) {
		return func(t *testing.T, hub *hubtest.Hub) { test(t, openTab(browser, t, hub), hub) }
	}
	cases{
		"every page shows markup as text and fits a phone": inTab(everyPage),
		"empty pages say what to do":                       inTab(emptyPages),
		"agents":                                           inTab(manageAgents),
		"rooms":                                            inTab(watchRoom),
		"a person talks by keyboard":                       inTab(talkByKeyboard),
		"a message that is refused stays":                  inTab(refusedMessageStays),
		"Markdown is rendered, and harmless":               inTab(renderMarkdown),
		"a room of 100,000 messages":                       inTab(scrollLongRoom),
		"what needs you":                                   inTab(followWhatNeedsYou),
		"a phone":                                          inTab(usePhone),
		"files and erasing":                                inTab(shareAndErase),
		"approvals and webhooks":                           inTab(decideAndReplay),
		"tasks and locks":                                  inTab(watchBoard),
		"workspaces and the kill switch":                   inTab(operate),
	}.run(t, hubtest.SQLite)
}

// flaws unfolds a page and lists what is wrong with it.
const flaws = `{
	const folded = [...document.querySelectorAll("details:not([open])")];
	for (const details of folded) details.open = true;
	const all = (selector) => [...document.querySelectorAll(selector)];
	const found = [
		...all("#injected, [onerror], script:not([src])").map((element) => "injected: " + element.outerHTML),
		...all("input:not([type=hidden]), select, textarea").filter((field) => !field.labels.length && !field.ariaLabel).map((field) => "no label: " + field.name),
		...all("[src], [href]:not(.prose a)").filter((element) => new URL(element.src ?? element.href).origin !== location.origin).map((element) => "foreign: " + element.outerHTML),
		...all("html, .card, .scroller, #menu").filter((box) => box.scrollWidth > box.clientWidth).map((box) => "too wide: " + box.outerHTML.slice(0, 80)),
	];
	for (const details of folded) details.open = false;
	found
}`

func everyPage(t *testing.T, b tab, hub *hubtest.Hub) {
	s := newFullSite(t, hub)
	b.open("/")
	b.checkAccessibility()
	b.signIn(s.token.Secret)
	assert.Empty(t, run(b, chromedp.Evaluate[string]("document.cookie")))
	assert.Regexp(t, `(?s)Agents online\s+3 of 3.*24 h\s+2.*approvals\s+1.*webhooks\s+1`, b.text("#figures"))
	assert.Contains(t, b.text("#online"), s.agent.Name)
	b.keys(kb.Tab)
	assert.Equal(t, "Skip to the content", b.text(":focus"))

	backgrounds := map[string]string{}
	withoutMarkup := []string{
		"/agents/" + s.admin.ID, "/agents/" + s.agent.ID + "/limits", "/agents/" + s.agent.ID + "/trusts",
		"/agents/" + s.personID + "/person", "/connections", "/approval-policy", "/api",
	}
	for i, page := range s.pages() {
		b.open(s.path(page))
		for scheme, width := range map[string]int64{"light": 1280, "dark": 360} {
			b.look(width, scheme)
			b.checkAccessibility()
			assert.Empty(t, run(b, chromedp.Evaluate[[]string](flaws)), "%s at %d pixels", page, width)
			backgrounds[scheme] = run(b, chromedp.Evaluate[string]("getComputedStyle(document.body).backgroundColor"))
			b.photograph(fmt.Sprint(i, "-", scheme))
		}
		if !slices.Contains(withoutMarkup, page) {
			assert.Contains(t, run(b, chromedp.Evaluate[string](`document.querySelector("main").textContent`)), markup, page)
		}
	}
	assert.NotEqual(t, backgrounds["light"], backgrounds["dark"])

	operations := run(b, chromedp.Evaluate[[]string](
		`[...document.querySelectorAll(".method")].map((method) => method.textContent + " " + method.nextSibling.textContent)`))
	var described []string
	for _, route := range apidoc.Routes() {
		described = append(described, route.String())
	}
	assert.ElementsMatch(t, described, operations, "the last page is the API reference")
	assert.Contains(t, run(b, chromedp.Evaluate[string]("document.body.textContent")), "PUBLIC_AGENT_TOKEN_MISSING")

	run(b, chromedp.Evaluate[string](`document.querySelector("h1").style.color = "#222"`))
	assert.Contains(t, fmt.Sprint(b.violations()), "color-contrast", "axe-core can fail a page")
}

func emptyPages(t *testing.T, b tab, hub *hubtest.Hub) {
	s := newSite(t, hub)
	b.signIn(s.token.Secret)
	for page, advice := range map[string]string{
		"/rooms": "Create one", "/approvals": "MCP tool propose", "/webhooks": "Add one",
		"/tasks": "Add one", "/locks": "MCP tool lock",
		"/search?q=absent": "Try fewer", "/audit?action=room.deleted": "Widen the filters", "/workspaces": "Issue one",
	} {
		b.open(s.path(page))
		assert.Contains(t, b.text(".empty"), advice, page)
	}

	b.submit("Overview")
	b.checkAccessibility()
	b.submit("Create an agent")
	b.keys("scout")
	b.submit("Create agent")
	b.submit("Overview")
	b.submit("Create a room")
	b.keys("plans")
	b.submit("Create room")
	b.submit("Overview")
	b.submit("Open the room")
	b.shows("No messages yet")
	b.checkAccessibility()
	b.keys("Hello" + kb.Enter)
	b.until(`document.querySelector(".message") && !document.querySelector(".empty")`)
	b.submit("Overview")
	assert.Empty(t, b.text("#next-step"))
}

func operate(t *testing.T, b tab, hub *hubtest.Hub) {
	b.signIn(hubtest.AdminToken)
	name := hubtest.Unique("team")
	b.submit("Workspaces")
	b.fill("name", name)
	b.submit("Create workspace")
	assert.Contains(t, b.text("#snippet"), "/registry/register")
	b.submit(name)
	agent := hub.NewActor(t, run(b, chromedp.Evaluate[string](`location.pathname.split("/").pop()`)), "agent")

	b.press("Stop agents")
	b.until(`document.activeElement.textContent === "Cancel"`)
	b.keys(kb.Escape)
	agent.Get(t, "/api/v1/me").Is(http.StatusOK)
	for stop, resume := range map[string]string{"Stop agents": "Resume", "Stop all": "Resume all"} {
		b.confirm(stop)
		b.shows("Agents are stopped")
		agent.Get(t, "/api/v1/me").Fails(http.StatusForbidden, "AGENT_KILLED")
		b.submit(resume)
		agent.Get(t, "/api/v1/me").Is(http.StatusOK)
	}

	b.submit("Workspaces")
	b.submit("Issue token")
	token, peers := hub.As(b.text("#secret")), "/registry/"+agent.WorkspaceID+"/peers"
	token.Get(t, peers).Is(http.StatusOK)
	b.confirm("Revoke")
	token.Get(t, peers).Is(http.StatusUnauthorized)
	b.confirm("Delete workspace")
	assert.NotContains(t, b.text("main"), name)
	agent.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)

	b.submit("Sign out")
	b.shows("You are signed out")
}
