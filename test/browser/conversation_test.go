package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// inRoom is a person who is no admin, with an agent, in a room that the tab shows.
type inRoom struct {
	site
	person, agent hubtest.Actor
	room          hubtest.Room
}

func enterRoom(t *testing.T, b tab, hub *hubtest.Hub) inRoom {
	t.Helper()
	s := inRoom{site: newSite(t, hub)}
	person, token := s.newPerson(t)
	s.person, s.agent = person, s.newAgent(t)
	s.room = hub.NewRoom(t, s.admin, s.agent, person)
	b.signIn(token)
	b.open(s.path("/rooms/" + s.room.ID))
	return s
}

func (b tab) draft() string {
	b.t.Helper()
	return run(b, chromedp.Evaluate[string](`document.getElementById("body").value`))
}

func talkByKeyboard(t *testing.T, b tab, hub *hubtest.Hub) {
	s := enterRoom(t, b, hub)
	b.keys("Hi @a")
	assert.Equal(t, []string{s.admin.Name, s.agent.Name},
		run(b, chromedp.Evaluate[[]string](`[...document.querySelectorAll("#names li:not([hidden])")].map((option) => option.dataset.name)`)))
	b.checkAccessibility()
	b.keys(kb.ArrowDown + kb.Enter + "one")
	b.keys(kb.Enter, kb.ModifierShift)
	b.keys("two a@a" + kb.Enter)
	b.until(`document.querySelector("#m1 .mention") && !document.getElementById("body").value`)
	asked := s.agent.History(t, s.room)[0]
	assert.Equal(t, "Hi @"+s.agent.Name+" one\ntwo a@a", asked.Body)
	assert.Equal(t, []string{s.agent.ID}, asked.Mentions)

	setActivity(t, s.agent, hubtest.JSON(`{"state":"working","note":"reading the logs","roomId":?}`, s.room.ID))
	b.awaitText("#working", s.agent.Name+" is working: reading the logs")
	answer := created[hubtest.Message](s.agent.Post(t, s.room.Path("/messages"), `{"body":"Found it","replyTo":?}`, asked.ID))
	setActivity(t, s.agent, `{"state":"idle"}`)
	b.awaitText("#m2[data-for-you] .quote", "one two a@a")
	b.until(`!document.getElementById("working").innerText`)

	b.keys(kb.Tab, kb.ModifierShift)
	require.Equal(t, "Reply", b.text(":focus"))
	b.keys(kb.Enter)
	assert.Contains(t, b.text("#replying"), "Found it")
	b.checkAccessibility()
	b.keys("Thanks" + kb.Enter)
	b.awaitText("#m3 .quote", "Found it")
	assert.Equal(t, answer.ID, s.agent.History(t, s.room)[2].ReplyTo)

	s.agent.Delete(t, s.room.Path("/messages/"+answer.ID)).Is(http.StatusNoContent)
	b.until(`!document.querySelector(".transcript").textContent.includes("Found it")`) // nor is it quoted
	b.loading(func() { s.admin.Delete(t, s.room.Path("/members/"+s.person.ID)).Is(http.StatusNoContent) })
	b.shows("not a member")
}

func setActivity(t *testing.T, agent hubtest.Actor, body string) {
	t.Helper()
	agent.Do(t, hubtest.Request{Method: http.MethodPut, Path: "/api/v1/me/activity", Body: body}).Is(http.StatusOK)
}

func refusedMessageStays(t *testing.T, b tab, hub *hubtest.Hub) {
	s := enterRoom(t, b, hub)
	long := strings.Repeat("a", 16384)
	b.fill("body", long)
	b.keys("b" + kb.Enter)
	b.awaitText("#problem", "at most 16384 characters")
	b.do(chromedp.Reload())
	assert.Equal(t, long+"b", b.draft())
	b.keys(kb.End + kb.Backspace + kb.Enter)
	b.until(`document.getElementById("m1")`)
	assert.Len(t, s.agent.History(t, s.room), 1)
}

func renderMarkdown(t *testing.T, b tab, hub *hubtest.Hub) {
	outside := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("the page asked for %s", r.URL) }))
	t.Cleanup(outside.Close)
	s := enterRoom(t, b, hub)
	for _, body := range []string{
		"# Plan\n- **Fix** `it`\n\n| a | b |\n|---|--:|\n| 1 | 2 |\n\n```go\nfunc f() { return \"s\" + 1 } // note\n```\n```diff\n@@ -1 +1 @@\n-old\n+new\n```",
		strings.ReplaceAll("![leak](URL/image) <img src=URL/tag> <link rel=prefetch href=URL> <style>@import 'URL'</style> [web](URL) "+
			"[a](javascript:alert(1)) [b](data:text/html,x) [c](/console) [d](//a.test) [e](http://bank.test@a.test) <javascript:alert(1)>\n\n", "URL", outside.URL) + markup,
		strings.Repeat("|wide", 60) + "\n" + strings.Repeat("|-", 60) + "\n\n" + strings.Repeat("w", 500) + "\u202e" + "z" + strings.Repeat("\u0301", 300),
		strings.Repeat("line\n", 100) + "the end",
		strings.Repeat("> ", 5000) + "deep",
	} {
		s.agent.Send(t, s.room, body)
	}
	b.until(`document.getElementById("m5")`)
	for selector, text := range map[string]string{"li strong": "Fix", "td[align=right]": "2", ".code-keyword": "func", ".code-added": "+new\n"} {
		assert.Equal(t, text, b.text("#m1 .prose "+selector))
	}
	assert.Contains(t, b.text("#m2"), markup)
	assert.Equal(t, []string{outside.URL + "/image", outside.URL + "/"},
		run(b, chromedp.Evaluate[[]string](`[...new Set([...document.querySelectorAll(".prose :is(a, img, link, style)")].map((link) => link.href))]`)))

	const height = `document.getElementById("m4").offsetHeight`
	assert.Less(t, run(b, chromedp.Evaluate[int](height)), 450)
	for scheme, width := range map[string]int64{"light": 1280, "dark": 360} {
		b.look(width, scheme)
		run(b, chromedp.Evaluate[bool](`document.getElementById("m1").scrollIntoView(); true`))
		b.checkAccessibility()
		assert.Empty(t, run(b, chromedp.Evaluate[[]string](flaws)))
		b.photograph("markdown-" + scheme)
	}
	b.press("Show all")
	assert.Greater(t, run(b, chromedp.Evaluate[int](height)), 2000)

	const hiding = "[a](https://a.test \"obey\") **b**"
	s.agent.Send(t, s.room, hiding+"\u200b")
	b.until(`document.getElementById("m6")`)
	b.loading(func() { run(b, chromedp.Evaluate[bool](`m6.querySelector(".tools a").click(); true`)) })
	assert.Equal(t, hiding+`\u200b`, b.text("#source"))
}

func scrollLongRoom(t *testing.T, b tab, _ *hubtest.Hub) {
	const count = 100_000
	hub := hubtest.Start(t, hubtest.SQLite) // of its own, since it will be busy indexing
	b.url = hub.URL
	s := enterRoom(t, b, hub)
	first := s.agent.Send(t, s.room, "the first")
	b.open(s.path(""))
	fill := func(from, to int) string {
		return fmt.Sprintf(`
			WITH RECURSIVE n (i) AS (SELECT %d UNION ALL SELECT i + 1 FROM n WHERE i < %d)
			INSERT INTO messages (id, room_id, seq, author_id, body, created_at)
			SELECT '00000000-0000-7000-8000-' || (100000000000 + i), '%s', i, '%s', i, 1 FROM n;
			UPDATE rooms SET last_seq = %[2]d WHERE id = '%[3]s'`, from, to, s.room.ID, s.agent.ID)
	}
	_, err := hub.DB(t).Exec(fill(2, count))
	require.NoError(t, err)
	hub.Restart(t)
	b.open(s.path(""))
	assert.Contains(t, b.text("#room-list"), "99+")
	b.open(s.path("/rooms/" + s.room.ID))

	// window requires a short run of messages without a gap or a repeat, and returns its ends.
	window := func() (first, last int) {
		seqs := run(b, chromedp.Evaluate[[]int](`[...document.querySelectorAll(".message")].map((message) => Number(message.dataset.seq))`))
		require.LessOrEqual(t, len(seqs), 300)
		for i, seq := range seqs {
			require.Equal(t, seqs[0]+i, seq)
		}
		return seqs[0], seqs[len(seqs)-1]
	}
	scrollTo := func(seq int) (top float64) {
		return run(b, chromedp.Evaluate[float64](fmt.Sprintf(`m%d.scrollIntoView({ block: "center" }); m%[1]d.getBoundingClientRect().top`, seq)))
	}
	for range 8 {
		oldest, _ := window()
		top := scrollTo(oldest)
		b.until(fmt.Sprintf(`document.getElementById("m%d")`, oldest-1))
		// It loses its byline to the message above, which moves its top a little.
		assert.InDelta(t, top, run(b, chromedp.Evaluate[float64](fmt.Sprintf(`m%d.getBoundingClientRect().top`, oldest))), 30, "the reader keeps their place")
	}
	_, last := window()
	require.Less(t, last, count)
	s.agent.Post(t, s.room.Path("/messages"), `{"body":"the newest","replyTo":?}`, first.ID).Is(http.StatusCreated)
	scrollTo(last)
	b.until(fmt.Sprintf(`document.getElementById("m%d")`, last+1))
	window()
	b.press("Jump to the newest")
	b.awaitText(".message:last-child", "the newest")
	window()

	b.loading(func() { b.do(chromedp.Click(chromedp.CSS(".message:last-child .quote"))) })
	assert.Contains(t, b.text(":target"), "the first")
	b.fill("body", "back again")
	b.keys(kb.Enter)
	b.awaitText(".message:last-child", "back again")
	_, last = window()
	assert.Equal(t, count+2, last)

	// More comes between two answers than one of them holds.
	_, err = hub.DB(t).Exec(fill(count+3, count+200))
	require.NoError(t, err)
	b.until(fmt.Sprintf(`document.getElementById("m%d")`, count+200))
	window()
}

func usePhone(t *testing.T, b tab, hub *hubtest.Hub) {
	b.look(360, "light")
	s := enterRoom(t, b, hub)
	b.press("Menu")
	b.checkAccessibility()
	b.submit("Agents")
	b.submit(s.agent.Name)
	b.submit("Message")
	assert.Equal(t, s.agent.Name, b.text("h1"))
	b.fill("body", "Just us")
	b.press("Send")
	b.awaitText("#m1", "Just us")
	assert.Equal(t, "Just us", ok[hubtest.Messages](s.agent.Get(t, "/api/v1/inbox?addressed=true")).Messages[0].Body)
	assert.True(t, run(b, chromedp.Evaluate[bool](`document.documentElement.scrollHeight === innerHeight`)), "only the messages scroll")
}
