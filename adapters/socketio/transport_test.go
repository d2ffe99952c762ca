package socketio_test

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/socketio"
)

func TestOpeningStatesTheSettings(t *testing.T) {
	h := start(t, socketio.Options{PingInterval: time.Minute, PingTimeout: time.Second, MaxPayload: 999})
	polling, ws := h.openPolling(), h.openWebSocket()
	assert.Equal(t, opening{polling.SID, []string{"websocket"}, 60000, 1000, 999}, polling.opening)
	assert.Equal(t, opening{ws.SID, []string{}, 60000, 1000, 999}, ws.opening)
	assert.NotEqual(t, polling.SID, ws.SID)
}

func TestBadRequestsAreRefused(t *testing.T) {
	h := start(t, socketio.Options{})
	for _, bad := range []struct {
		method, query string
		code          int
	}{
		{http.MethodGet, "EIO=4", 0},
		{http.MethodGet, "EIO=4&transport=pigeon", 0},
		{http.MethodGet, "EIO=4&transport=polling&sid=unknown", 1},
		{http.MethodPost, "EIO=4&transport=polling", 2},
		{http.MethodPut, "EIO=4&transport=polling", 2},
		{http.MethodGet, "EIO=4&transport=websocket", 3},
		{http.MethodPut, h.openPolling().query(), 3},
		{http.MethodGet, "EIO=4&transport=polling&sid=" + h.openWebSocket().SID, 3},
		{http.MethodGet, "transport=polling", 5},
		{http.MethodGet, "EIO=3&transport=polling", 5},
	} {
		answer := h.request(bad.method, bad.query, "", nil)
		assert.Equal(t, http.StatusBadRequest, answer.status, bad)
		assert.Contains(t, answer.body, fmt.Sprintf(`"code":%d`, bad.code), bad)
	}
}

func TestOrigins(t *testing.T) {
	const foreign = "https://app.example"
	listed := func(r *http.Request) bool { return r.Header.Get("Origin") == foreign }
	for name, c := range map[string]struct {
		options           socketio.Options
		allowed           string
		status, preflight int
	}{
		"default": {socketio.Options{}, "", http.StatusForbidden, http.StatusForbidden},
		"listed":  {socketio.Options{AllowOrigin: listed}, foreign, http.StatusOK, http.StatusNoContent},
		"any":     {socketio.Options{AnyOrigin: true}, "*", http.StatusOK, http.StatusNoContent},
	} {
		t.Run(name, func(t *testing.T) {
			h := start(t, c.options)
			header := http.Header{"Origin": {foreign}, "Access-Control-Request-Headers": {"authorization"}}
			for method, status := range map[string]int{http.MethodGet: c.status, http.MethodOptions: c.preflight} {
				answer := h.request(method, "EIO=4&transport=polling", "", header)
				assert.Equal(t, status, answer.status)
				assert.Equal(t, c.allowed, answer.header.Get("Access-Control-Allow-Origin"))
				assert.Equal(t, status == http.StatusNoContent, answer.header.Get("Access-Control-Allow-Headers") == "authorization")
			}
		})
	}
}

func TestTheServersOwnOriginIsAllowed(t *testing.T) {
	h := start(t, socketio.Options{})
	assert.Equal(t, http.StatusOK, h.request(http.MethodGet, "EIO=4&transport=polling", "", http.Header{"Origin": {h.web.URL}}).status)
}

func TestHeartbeatsGoOnUntilOneIsUnanswered(t *testing.T) {
	options := socketio.Options{PingInterval: 20 * time.Millisecond, PingTimeout: time.Second}
	onEachTransport(t, options, func(t *testing.T, _ *harness, c client) {
		for range 3 {
			require.Equal(t, "2", c.next())
			c.send("3")
		}
		assert.Equal(t, "2", c.next())
		assert.Equal(t, closed, c.next())
	})
}

func TestABlockedHandlerDoesNotFailTheHeartbeat(t *testing.T) {
	h := start(t, socketio.Options{PingInterval: 500 * time.Millisecond, PingTimeout: 500 * time.Millisecond})
	c := h.openWebSocket()
	m := h.join(c)
	c.send(`421["block"]`)
	receive(t, m.blocked)
	for range 2 {
		require.Equal(t, "2", c.next())
		c.send("3")
	}
	m.blocked <- struct{}{}
	assert.Equal(t, "431[]", c.next())
}

func TestASecondPollClosesTheSession(t *testing.T) {
	c := start(t, socketio.Options{}).openPolling()
	answers := make(chan reply)
	for range 2 {
		go func() { answers <- c.poll() }()
	}
	bodies := map[int]string{}
	for range 2 {
		answer := receive(t, answers)
		bodies[answer.status] = answer.body
	}
	assert.Equal(t, "1", bodies[http.StatusOK])
	assert.Contains(t, bodies, http.StatusBadRequest)
	assert.Equal(t, closed, c.next())
}

func TestBadPostsCloseTheSession(t *testing.T) {
	h := start(t, socketio.Options{MaxPayload: 100})
	for body, status := range map[string]int{
		"nonsense":               http.StatusBadRequest,
		strings.Repeat("4", 101): http.StatusRequestEntityTooLarge,
	} {
		c := h.openPolling()
		assert.Equal(t, status, c.post(body).status)
		assert.Equal(t, closed, c.next())
	}
}

func TestUpgradeMovesTheQueueAndEndsPolling(t *testing.T) {
	h := start(t, socketio.Options{})
	c := h.openPolling()
	m := h.join(c)
	waiting := make(chan reply)
	go func() { waiting <- c.poll() }()
	ws := c.probe()
	assert.Equal(t, "6", receive(t, waiting).body)

	padding := raw(strconv.Quote(strings.Repeat("x", 1000)))
	for n := range 40 {
		m.Emit(strconv.Itoa(n), padding)
	}
	drained := make(chan error, 1)
	go func() { drained <- m.Drained(t.Context()) }()
	assert.Equal(t, "6", c.poll().body)
	assert.Equal(t, "ok", c.post(`42["echo","posted"]`).body)
	ws.send("5", `42["echo","upgraded"]`)
	for n := range 40 {
		require.Equal(t, fmt.Sprintf(`42["%d",%s]`, n, padding), ws.next())
	}
	assert.Equal(t, `42["echo","posted"]`, ws.next())
	assert.Equal(t, `42["echo","upgraded"]`, ws.next())
	require.NoError(t, receive(t, drained))

	assert.Equal(t, http.StatusBadRequest, c.poll().status)
	assert.Equal(t, closed, c.dial("&sid="+c.SID).next())
	ws.send(`421["ack"]`)
	assert.Equal(t, "431[]", ws.next())
}

func TestAFailedUpgradeLeavesPollingWorking(t *testing.T) {
	h := start(t, socketio.Options{})
	c := h.openPolling()
	m := h.join(c)
	ws := c.probe()
	m.Emit("kept")
	ws.send("4not an upgrade")
	assert.Equal(t, closed, ws.next())
	assert.Equal(t, `42["kept"]`, c.next())
}

func TestTheOldestHalfOpenSessionMakesWay(t *testing.T) {
	h := start(t, socketio.Options{MaxHalfOpen: 2})
	connected := h.openPolling()
	m := h.join(connected)
	first, second := h.openWebSocket(), h.openPolling()
	third, fourth := h.openPolling(), h.openWebSocket()
	assert.Equal(t, closed, first.next())
	assert.Equal(t, closed, second.next())
	h.join(third)
	h.join(fourth)
	m.Emit("alive")
	assert.Equal(t, `42["alive"]`, connected.next())
}

func TestHalfOpenSessionsCannotSendWithoutBound(t *testing.T) {
	const maxPayload = 20 << 10
	onEachTransport(t, socketio.Options{MaxPayload: maxPayload, ConnectTimeout: time.Hour}, func(t *testing.T, h *harness, bulky client) {
		largeNoop := strings.Repeat("6", maxPayload)
		for range 64 {
			require.Equal(t, "ok", h.openPolling().post(largeNoop[:maxPayload/2]).body)
		}
		bulky.send(largeNoop)
		assert.Equal(t, closed, bulky.next())

		honest := h.openWebSocket()
		h.join(honest)
		honest.send(largeNoop, `421["ack"]`)
		assert.Equal(t, "431[]", honest.next())
	})
}
