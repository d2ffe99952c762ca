package contract_test

import (
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func numberIn(t *testing.T, response hubtest.Response, header string) int {
	t.Helper()
	number, err := strconv.Atoi(response.Header.Get(header))
	require.NoError(t, err, "%s of %s", header, response)
	return number
}

// exhaust repeats a request until it is limited, and returns how many got through.
func exhaust(t *testing.T, client hubtest.Client, request hubtest.Request) int {
	t.Helper()
	for served := range 100 {
		if response := client.Do(t, request); response.Status == http.StatusTooManyRequests {
			response.Fails(http.StatusTooManyRequests, "RATE_LIMIT_EXCEEDED")
			assert.Zero(t, numberIn(t, response, "X-RateLimit-Remaining"))
			assert.InDelta(t, 31, numberIn(t, response, "Retry-After"), 30)
			assert.InDelta(t, time.Now().Unix()+30, numberIn(t, response, "X-RateLimit-Reset"), 35)
			return served
		}
	}
	require.FailNow(t, "the request was never limited")
	return 0
}

func TestTheDefaultLimitsAreOnEveryResponse(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_RATE_LIMITS=")
		agent := hub.NewAgent(t)
		for limit, responses := range map[int][]hubtest.Response{
			600: {hub.Admin.Get(t, "/rooms/none"), hub.Admin.Post(t, "/api/v1/sessions", ""), hub.Login(t, hubtest.AdminToken).Get(t, "/rooms")},
			100: {agent.Get(t, "/rooms"), hub.TryGrant(t, agent.Credential), hub.As("").Get(t, "/healthz"), hub.As("").Get(t, "/nowhere"), hub.As("wrong").Get(t, "/rooms")},
		} {
			for _, response := range responses {
				assert.Equal(t, limit, numberIn(t, response, "X-RateLimit-Limit"), response)
				assert.Less(t, numberIn(t, response, "X-RateLimit-Remaining"), limit)
			}
		}

		socket := agent.Connect(t, hubtest.SocketIO)
		for range 300 {
			require.NoError(t, socket.Emit("room:leave", `{}`))
		}
		codes := map[string]int{}
		for range 300 {
			codes[hubtest.Take[hubtest.Failure](t, socket, "error").Code]++
		}
		assert.GreaterOrEqual(t, codes["VALIDATION_ERROR"], 30)
		assert.Positive(t, codes["RATE_LIMIT_EXCEEDED"])
		hubtest.Eventually(t, "the socket is served again", func() bool {
			ack, err := socket.Try("room:list", `{}`)
			require.NoError(t, err)
			return hubtest.Decode[hubtest.Failure](t, ack).Code == ""
		})
	})
}

func TestEachCallerHasItsOwnLimit(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_RATE_LIMITS=on", "AGENTHUB_RATE_LIMIT_AGENT=20", "AGENTHUB_RATE_LIMIT_CLIENT=10",
			"AGENTHUB_RATE_LIMIT_ADDRESS=5", "AGENTHUB_TRUSTED_PROXIES=127.0.0.1/32")
		greedy, neighbour := hub.NewAgent(t), hub.NewAgent(t)
		greedyToken, neighbourToken := hub.NewAPIToken(t, greedy.Agent).Secret, hub.NewAPIToken(t, neighbour.Agent).Secret

		assert.InDelta(t, 9, exhaust(t, greedy.Client, get("/rooms")), 1, "its grant counted too")
		assert.InDelta(t, 19, exhaust(t, hub.Login(t, greedyToken), get("/rooms")), 1, "its login counted too")
		hub.As(greedyToken).Get(t, "/rooms").Is(http.StatusTooManyRequests)

		wrongLogin := post("/api/v1/sessions", `{"apiToken":?}`, neighbourToken+"x")
		assert.InDelta(t, 5, exhaust(t, hub.As(""), wrongLogin), 1)
		hub.As("").With("X-Forwarded-For", "203.0.113.9").Do(t, wrongLogin).Is(http.StatusUnauthorized)

		// The address is used up, but a good credential does not count against it.
		me(t, hub.Login(t, neighbourToken))
		me(t, hub.Grant(t, neighbour.Credential))
		neighbour.Connect(t, hubtest.Plain)
		pollsAreFree(t, hub, neighbour.Token)
		assert.Regexp(t, `(?m)^agenthub_rate_limit_exceeded_total\S* [1-9]`, string(hub.As("").With("X-Forwarded-For", "203.0.113.10").Get(t, "/metrics").Body))
	})
}

// pollsAreFree makes more requests over a long-polling socket than any of the hub's limits allows.
func pollsAreFree(t *testing.T, hub *hubtest.Hub, token string) {
	t.Helper()
	client, path := hub.As("").With("X-Forwarded-For", "203.0.113.11"), "/socket.io/?EIO=4&transport=polling"
	path += "&sid=" + hubtest.Decode[struct{ SID string }](t, client.Get(t, path).Is(http.StatusOK).Body[1:]).SID
	exchange := func(packet, answer string) {
		client.With("Content-Type", "text/plain").Post(t, path, packet).Is(http.StatusOK)
		hubtest.Eventually(t, "a poll brings "+answer, func() bool { return strings.Contains(string(client.Get(t, path).Is(http.StatusOK).Body), answer) })
	}
	exchange(hubtest.JSON(`40/agents,{"token":?}`, token), "agent:hello-ack")
	for range 12 {
		exchange(`42/agents,1["room:list",{}]`, `"rooms"`)
	}
}

func TestForwardedAddressesCountOnlyFromTrustedProxies(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=on", "AGENTHUB_RATE_LIMIT_ADDRESS=3")
	exhaust(t, hub.As(""), get("/rooms"))
	hub.As("").With("X-Forwarded-For", "203.0.113.9").Get(t, "/rooms").Is(http.StatusTooManyRequests)
}

func TestASustainedFloodClosesTheSocket(t *testing.T) {
	t.Parallel()
	socket := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=on").Admin.Connect(t, hubtest.Plain)
	began := time.Now()
	hubtest.Eventually(t, "the socket is closed", func() (closed bool) {
		for range 10 {
			closed = socket.Emit("room:leave", `{}`) != nil
		}
		return closed
	})
	assert.Greater(t, time.Since(began), 9*time.Second, "a shorter burst is only refused")
}
