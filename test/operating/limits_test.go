package operating_test

import (
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func putLimits(t *testing.T, as hubtest.Client, agentID, body string) hubtest.Response {
	t.Helper()
	return as.Do(t, hubtest.Request{Method: http.MethodPut, Path: "/api/v1/agents/" + agentID + "/limits", Body: body})
}

func TestAnAgentsOwnLimitsHoldOnEveryNode(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_RATE_LIMITS=on", "AGENTHUB_MAX_SOCKETS_PER_AGENT=1", "AGENTHUB_RATE_LIMIT_SOCKET=1")
		node := hub
		if store == hubtest.Postgres {
			node = hub.Node(t)
		}
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		limitOf := func(token string) string { return node.As(token).Get(t, "/api/v1/me").Header.Get("X-RateLimit-Limit") }
		set := func(body, wantHeader string) {
			putLimits(t, hub.Admin, ada.ID, body).Is(http.StatusOK)
			hubtest.Eventually(t, "the limit is "+wantHeader, func() bool { return limitOf(ada.Token) == wantHeader })
		}
		socket := node.As(ada.Token).Connect(t, hubtest.SocketIO)

		set(`{"requestsPerMinute":5000,"maxSockets":2}`, "5000")
		assert.NotEqual(t, "5000", limitOf(bob.Token))
		assert.Equal(t, "5000", limitOf(hub.Grant(t, hub.NewCredential(t, ada.Agent)).Token), "by OAuth")
		node.As(ada.Token).Connect(t, hubtest.SocketIO)

		set(`{"unlimited":true}`, "")
		node.As(ada.Token).Connect(t, hubtest.SocketIO)
		for range 20 {
			socket.Call(t, "room:list", `{}`)
		}

		set(`{"requestsPerMinute":1}`, "1")
		node.As(ada.Token).Get(t, "/api/v1/me").Is(http.StatusTooManyRequests)
		node.Restart(t)
		assert.Equal(t, "1", limitOf(ada.Token))
		set(`{}`, limitOf(bob.Token))
		set(`{}`, limitOf(bob.Token))
		assert.Len(t, hub.Admin.Audit(t, "action", "rate_limits.changed", "agentId", ada.ID), 4, "a repeat changes nothing")
	})
}

func TestWrongLimitsAreRefused(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	for body, field := range map[string]string{
		`{"requestsPerMinute":0}`: "requestsPerMinute", `{"maxSockets":-1}`: "maxSockets", `{"unlimited":true,"maxSockets":5}`: "maxSockets",
		`{"socketEventsPerSecond":1000001}`: "socketEventsPerSecond", `{"requestsPerMinute":"many"}`: "requestsPerMinute",
	} {
		putLimits(t, hub.Admin, ada.ID, body).Invalid(field)
	}
	putLimits(t, ada.Client, ada.ID, `{"unlimited":true}`).Is(http.StatusForbidden)
	bob.Get(t, "/api/v1/agents/"+ada.ID+"/limits").Is(http.StatusForbidden)

	putLimits(t, hub.Admin, ada.ID, `{"unlimited":true}`).Is(http.StatusOK)
	hub.Admin.Delete(t, "/api/v1/agents/"+ada.ID).Is(http.StatusNoContent)
	putLimits(t, hub.Admin, ada.ID, `{"unlimited":true}`).Fails(http.StatusForbidden, "AGENT_DECOMMISSIONED")
	assert.False(t, hubtest.Read[struct{ Unlimited bool }](hub.Admin.Get(t, "/api/v1/agents/"+ada.ID+"/limits"), http.StatusOK).Unlimited)
}

func TestLimitsOnTheCommandLineAndTheConsole(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	limits := func(flags ...string) string {
		return hubtest.Run(t, commandLine(t, hub.URL, nil, append([]string{"agents", "limits", ada.ID, "--json"}, flags...)...)).Succeeded()
	}
	assert.JSONEq(t, `{"unlimited":true}`, limits("--unlimited"))
	assert.JSONEq(t, `{"unlimited":false,"requestsPerMinute":9}`, limits("--requests", "9"))
	assert.JSONEq(t, `{"unlimited":false,"requestsPerMinute":9,"maxSockets":3}`, limits("--sockets", "3"))

	b := newBrowser(t, hub.URL)
	b.signIn("/console/w/default/agents/" + ada.ID)
	require.Contains(t, b.page, b.at.Path+`/limits"`)
	require.Equal(t, http.StatusOK, b.open(b.at.Path+"/limits"))
	assert.Contains(t, b.page, `value="9"`)
	assert.Equal(t, http.StatusBadRequest, b.submit("/limits", url.Values{"maxSockets": {"0"}}))
	assert.Equal(t, http.StatusOK, b.submit("/limits", url.Values{"unlimited": {"true"}}))
	assert.Contains(t, b.page, "has no rate limits")
	assert.Equal(t, http.StatusOK, b.submit("/limits", url.Values{"requestsPerMinute": {""}, "socketEventsPerSecond": {"70"}, "maxSockets": {""}}))
	assert.JSONEq(t, `{"unlimited":false,"socketEventsPerSecond":70}`, limits())
	assert.JSONEq(t, `{"unlimited":false}`, limits("--reset"))
}
