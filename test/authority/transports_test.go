package authority_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const (
	overLimit   = "RATE_LIMIT_EXCEEDED"
	pollingPath = "/socket.io/?EIO=4&transport=polling"
)

// transport logs in with the token and lists rooms. It returns the code of the refusal, or "".
type transport func(t *testing.T, hub *hubtest.Hub, token string) string

var transports = map[string]transport{
	"REST": func(t *testing.T, hub *hubtest.Hub, token string) string {
		return codeIn(hub.As(token).Get(t, "/api/v1/rooms").Body)
	},
	"MCP": func(t *testing.T, hub *hubtest.Hub, token string) string {
		return codeIn(hub.As(token).Do(t, access.ToolCall("list_rooms", `{}`)).Body)
	},
	"plain socket, header": overWebSocket(hubtest.Plain, "header"),
	"plain socket, query":  overWebSocket(hubtest.Plain, "query"),
	"socket.io, header":    overWebSocket(hubtest.SocketIO, "header"),
	"socket.io, query":     overWebSocket(hubtest.SocketIO, "query"),
	"socket.io, auth":      overWebSocket(hubtest.SocketIO, "auth"),
	"long polling, header": overPolling("header"),
	"long polling, query":  overPolling("query"),
	"long polling, auth":   overPolling("auth"),
}

var codePattern = regexp.MustCompile(`"code":"(\w+)"`)

func codeIn(body []byte) string {
	if match := codePattern.FindSubmatch(body); match != nil {
		return string(match[1])
	}
	return ""
}

func handshake(place, token string) hubtest.Handshake {
	switch place {
	case "header":
		return hubtest.Handshake{Header: http.Header{"Authorization": {"Bearer " + token}}}
	case "query":
		return hubtest.Handshake{Query: "token=" + token}
	default:
		return hubtest.Handshake{Auth: hubtest.JSON(`{"token":?}`, token)}
	}
}

func overWebSocket(wire hubtest.Wire, place string) transport {
	return func(t *testing.T, hub *hubtest.Hub, token string) string {
		socket, status := hub.As("").TryDial(t, wire, handshake(place, token))
		if status == http.StatusTooManyRequests {
			return overLimit
		}
		require.NotNil(t, socket, status)
		defer socket.Close()
		if first := socket.Next(t); first.Name == "error" {
			return codeIn(first.Data)
		}
		ack, err := socket.Try("room:list", `{}`)
		require.NoError(t, err)
		return codeIn(ack)
	}
}

func overPolling(place string) transport {
	return func(t *testing.T, hub *hubtest.Hub, token string) string {
		given, client := handshake(place, token), hub.As("").With("Content-Type", "text/plain")
		opened := client.Do(t, hubtest.Request{Method: http.MethodGet, Path: pollingPath + "&" + given.Query, Header: given.Header})
		if opened.Status != http.StatusOK {
			return codeIn(opened.Body)
		}
		path := pollingPath + "&sid=" + hubtest.Decode[struct{ SID string }](t, opened.Body[1:]).SID
		for _, exchange := range [][2]string{{"40/agents," + given.Auth, "hello-ack"}, {`42/agents,1["room:list",{}]`, "43/agents,1"}} {
			client.Post(t, path, exchange[0]).Is(http.StatusOK)
			for answered := false; !answered; {
				body := client.Get(t, path).Is(http.StatusOK).Body
				if code := codeIn(body); code != "" {
					return code
				}
				answered = strings.Contains(string(body), exchange[1])
			}
		}
		return ""
	}
}

// eachLogin runs test for every transport and every kind of token that it takes.
func eachLogin(t *testing.T, hub *hubtest.Hub, tokens map[string]string, test func(name string, try func() string)) {
	for kind, token := range tokens {
		for name, over := range transports {
			if kind != "API token" || !strings.HasSuffix(name, "query") {
				test(kind+" over "+name, func() string { return over(t, hub, token) })
			}
		}
	}
}

func tokensOf(t *testing.T, hub *hubtest.Hub, agent hubtest.Actor) map[string]string {
	apiToken := hub.NewAPIToken(t, agent.Agent).Secret
	return map[string]string{"API token": apiToken, "session": hub.Login(t, apiToken).Token, "access token": agent.Token}
}

func TestTheKillSwitchHoldsForEveryLoginOnEveryTransport(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		tokens := tokensOf(t, hub, hub.NewAgent(t))
		for _, want := range []string{"AGENT_KILLED", ""} {
			hub.Admin.Post(t, "/api/v1/agent/kill-switch", `{"enabled":?}`, want == "").Is(http.StatusOK)
			eachLogin(t, hub, tokens, func(name string, try func() string) { assert.Equal(t, want, try(), name) })
		}
	})
}

func TestEveryLoginOnEveryTransportCountsOnceAgainstTheRateLimit(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=on", "AGENTHUB_RATE_LIMIT_AGENT=90", "AGENTHUB_RATE_LIMIT_CLIENT=90", "AGENTHUB_RATE_LIMIT_ADDRESS=3")
	tokens := tokensOf(t, hub, hub.NewAgent(t))
	for kind, token := range tokens {
		left := func() int {
			return hubtest.Decode[int](t, []byte(hub.As(token).Get(t, "/api/v1/me").Header.Get("X-RateLimit-Remaining")))
		}
		before := left()
		eachLogin(t, hub, map[string]string{kind: token}, func(name string, try func() string) {
			assert.Empty(t, try(), name)
			after := left()
			assert.Equal(t, 2, before-after, name)
			before = after
		})
	}
	tokens["wrong token"] = "wrong"
	for _, token := range tokens {
		hubtest.Eventually(t, "the limit is used up", func() bool { return transports["REST"](t, hub, token) == overLimit })
	}
	eachLogin(t, hub, tokens, func(name string, try func() string) { assert.Equal(t, overLimit, try(), name) })
	assert.Equal(t, overLimit, transports["socket.io, auth"](t, hub, ""), "no token at all")
}

func TestAnAgentsSocketsAreCapped(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=on", "AGENTHUB_RATE_LIMIT_CLIENT=100000", "AGENTHUB_MAX_SOCKETS_PER_AGENT=2")
	agent := hub.NewAgent(t)
	first := agent.Connect(t, hubtest.Plain)
	agent.Connect(t, hubtest.SocketIO)
	eachLogin(t, hub, tokensOf(t, hub, agent), func(name string, try func() string) {
		if !strings.HasSuffix(name, "REST") && !strings.HasSuffix(name, "MCP") {
			assert.Equal(t, overLimit, try(), name)
		}
	})
	assert.False(t, agent.Dial(t, hubtest.SocketIO, agent.Handshake()).Ended(t).Disconnected, "a stock client would never come back")
	hub.NewAgent(t).Connect(t, hubtest.Plain)
	first.Close()
	hubtest.Eventually(t, "the place is free", func() bool { return transports["socket.io, auth"](t, hub, agent.Token) == "" })

	hub.Restart(t, "AGENTHUB_RATE_LIMITS=off")
	for range 3 {
		agent.Connect(t, hubtest.Plain)
	}
}
