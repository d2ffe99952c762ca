package operating_test

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

type identified struct{ ID, ProposalID string }

func asAdmin() http.Header {
	return http.Header{"Authorization": {"Bearer " + hubtest.AdminToken}, "Content-Type": {"application/json"}}
}

func TestTheManualsProxy(t *testing.T) {
	t.Parallel()
	for name, prefix := range map[string]string{"at the root": "", "under a prefix": "/hub"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			hub, public := behindNginx(t, prefix, manualConfig(t, prefix))
			ada := hub.NewAgent(t)
			room := hub.NewRoom(t, ada)
			ada.Send(t, room, "hello")
			ada.Post(t, "/api/v1/locks", `{"paths":["src"]}`).Is(http.StatusCreated)
			task := hubtest.Decode[identified](t, []byte(hubtest.Run(t, commandLine(t, public, nil, "tasks", "create", "Review", "--json")).Succeeded()))
			proposal := hubtest.Read[identified](ada.Post(t, "/api/v1/proposals", `{"intent":"Ship"}`), http.StatusCreated)

			b := newBrowser(t, public)
			b.signIn(public + "/")
			opened := openEveryLink(t, b, prefix)
			for _, page := range []string{"/rooms/" + room.ID, "/tasks/" + task.ID, "/approvals/" + proposal.ProposalID, "/locks", "/webhooks"} {
				assert.Contains(t, opened, prefix+"/console/w/default"+page)
			}

			assert.Equal(t, http.StatusNotFound, b.open(public+"/metrics"))
			assert.Equal(t, http.StatusNotFound, b.open(public+"/metrics/"))
			require.Equal(t, http.StatusOK, b.open("/.well-known/oauth-authorization-server"+prefix))
			assert.Contains(t, b.page, `"token_endpoint":"`+public+`/api/v1/token"`)

			large := strings.Repeat("more than nginx takes by default ", 1<<16)
			require.Equal(t, http.StatusCreated, b.send(http.MethodPost, public+"/api/v1/files?name=large.txt", large, asAdmin()), b.page)
			require.Equal(t, http.StatusOK, b.send(http.MethodGet, b.header.Get("Location"), "", asAdmin()))
			assert.Len(t, b.page, len(large))

			tail := hubtest.Spawn(t, commandLine(t, public, []string{"AGENTHUB_TOKEN=" + ada.Token}, "tail", room.ID))
			tail.Await(t, regexp.MustCompile("hello"))
			ada.Send(t, room, "and live")
			tail.Await(t, regexp.MustCompile("and live"))
		})
	}
}

// openEveryLink requires that every path in any attribute of any page has the prefix, and that every link and asset opens.
func openEveryLink(t *testing.T, b *browser, prefix string) (opened map[string]bool) {
	t.Helper()
	paths := regexp.MustCompile(`([\w-]+)="(/[^"#]*)`)
	opened = map[string]bool{}
	for queue := []string{b.at.Path}; len(queue) > 0; queue = queue[1:] {
		require.Equal(t, http.StatusOK, b.open(queue[0]), queue[0])
		if !strings.HasPrefix(b.header.Get("Content-Type"), "text/html") {
			continue
		}
		for _, found := range paths.FindAllStringSubmatch(b.page, -1) {
			attribute, link := found[1], html.UnescapeString(found[2])
			require.True(t, strings.HasPrefix(link, prefix+"/"), "%s has %s", queue[0], found[0])
			if path, _, _ := strings.Cut(link, "?"); (attribute == "href" || attribute == "src") && !opened[path] {
				opened[path], queue = true, append(queue, link)
			}
		}
	}
	return opened
}

func TestTheConsoleUnderAPrefix(t *testing.T) {
	t.Parallel()
	hub, public := behindNginx(t, "/team/hub", defaultConfig("/team/hub"))
	for name, base := range map[string]string{"through a proxy that rewrites Host": public, "at the node itself": hub.URL} {
		b := newBrowser(t, base)
		b.signIn(base + "/console/w/default/agents")
		assert.Equal(t, "/team/hub/console/w/default/agents", b.at.Path, name)
		assert.Empty(t, b.client.Jar.Cookies(b.at.ResolveReference(&url.URL{Path: "/console"})), name)

		require.Equal(t, http.StatusOK, b.submit("/agents", url.Values{"name": {hubtest.Unique("scout")}}), name)
		assert.Contains(t, b.page, "The agent is created", name)
		require.Equal(t, http.StatusOK, b.submit("/sign-out", url.Values{}), name)
		assert.Equal(t, "/team/hub/console/sign-in", b.at.Path, name)

		b.open(regexp.MustCompile(`src="([^"]*console.js[^"]*)"`).FindStringSubmatch(b.page)[1])
		assert.Contains(t, b.header.Get("Cache-Control"), "immutable", name)
	}

	b, header := newBrowser(t, public), http.Header{"Origin": {strings.TrimSuffix(public, "/team/hub")}}
	assert.Equal(t, http.StatusOK, b.send(http.MethodGet, public+"/socket.io/?EIO=4&transport=polling", "", header), "the hub's own origin")
}

func TestAProxyWithDefaultSettings(t *testing.T) {
	t.Parallel()
	hub, public := behindNginx(t, "", defaultConfig(""))
	refusal := hubtest.Run(t, commandLine(t, public, nil, "tail")).Failed()
	assert.Contains(t, refusal, "without an Upgrade header")
	assert.Contains(t, refusal, "proxy_set_header Upgrade")
	assert.NotContains(t, refusal, "--help")

	ada := hub.NewAgent(t)
	ada.Post(t, "/api/v1/locks", `{"paths":["src"]}`).Is(http.StatusCreated)
	task := hubtest.Decode[identified](t, []byte(hubtest.Run(t, commandLine(t, public, nil, "tasks", "create", "Review", "--json")).Succeeded()))
	proposal := hubtest.Read[identified](ada.Post(t, "/api/v1/proposals", `{"intent":"Ship"}`), http.StatusCreated)
	proxied := *hub
	proxied.URL = public
	admin := proxied.As(hubtest.AdminToken)
	waits := []struct {
		method, path, body string
		status             int
	}{
		{http.MethodGet, "/api/v1/inbox?wait=60", "", http.StatusOK},
		{http.MethodGet, "/api/v1/tasks/" + task.ID + "?wait=60", "", http.StatusOK},
		{http.MethodGet, "/api/v1/proposals/" + proposal.ProposalID + "?wait=60", "", http.StatusOK},
		{http.MethodGet, "/api/v1/public/workspaces/default/events/stream?wait=60&eventType=PROPOSAL_APPROVED", "", http.StatusOK},
		{http.MethodPost, "/api/v1/tasks/claim", `{"queue":"empty","wait":60}`, http.StatusOK},
		{http.MethodPost, "/api/v1/locks", `{"paths":["src"],"wait":60}`, http.StatusConflict},
	}
	var answers []func() hubtest.Response
	for _, wait := range waits {
		answers = append(answers, admin.Background(t, hubtest.Request{Method: wait.method, Path: wait.path, Body: wait.body}))
	}
	for i, answer := range answers {
		answer().Is(waits[i].status) // and not nginx's 504
	}
}
