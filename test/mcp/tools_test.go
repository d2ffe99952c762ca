package mcp_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestEveryToolNeedsItsScope(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		world := access.NewWorld(t, hub, "default")
		for _, name := range world.ToolNames(t) {
			t.Run(name, func(t *testing.T) {
				tool := world.Tool(t, name)
				others := slices.DeleteFunc([]string{"messages:read", "messages:write", "proposals:read", "proposals:write", "agents:read", "audit:read"},
					func(scope string) bool { return slices.Contains(tool.Scopes, scope) })
				if len(tool.Scopes) > 0 {
					refused := access.ResultOf(t, hub.Grant(t, world.Agent.Credential, others...).Do(t, tool.Request))
					assert.True(t, refused.IsError)
					assert.Contains(t, refused.Content[0].Text, "INSUFFICIENT_SCOPE")
				}
				result := access.ResultOf(t, hub.Grant(t, world.Agent.Credential, tool.Scopes...).Do(t, tool.Request))
				assert.False(t, result.IsError, result)
			})
		}
		for _, action := range []string{"message.sent", "proposal.created", "proposal.applied"} {
			assert.NotEmpty(t, world.Agent.Audit(t, "action", action), "the tools' changes are audited: %s", action)
		}
	})
}

func TestFailuresSayWhatToDoNext(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		for _, test := range []struct{ tool, arguments, says string }{
			{"send_message", `{"body":"hi"}`, `room or "to" is required`},
			{"send_message", `{"to":"nobody","body":"hi"}`, "list_agents"},
			{"send_message", `{"to":"admin","body":"hi","reply_to":"x"}`, "replyTo"},
			{"send_message", `{"to":"admin","body":"a\u0000"}`, "NUL"},
			{"read_history", `{"room":"nowhere","limit":null}`, "list_rooms"},
			{"read_history", `null`, "room is required"},
			{"read_inbox", `{"waitSeconds":61}`, "waitSeconds"},
			{"search_messages", `{}`, "query is required"},
			{"get_proposal", `{"proposalId":"x"}`, "propose returned"},
		} {
			result := access.ResultOf(t, agent.Do(t, access.ToolCall(test.tool, test.arguments)))
			assert.True(t, result.IsError, test)
			assert.Contains(t, result.Content[0].Text, test.says)
		}
		assert.JSONEq(t, `{"rooms":[]}`, access.ResultOf(t, agent.Do(t, access.ToolCall("list_rooms", "{}"))).Content[0].Text)
	})
}

func TestTheGate(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_DEV=true", "AGENTHUB_ALLOWED_ORIGINS=https://app.test",
		"AGENTHUB_RATE_LIMITS=on", "AGENTHUB_RATE_LIMIT_CLIENT=20")
	agent, call := hub.NewAgent(t), access.ToolCall("whoami", "{}")
	challenge := `Bearer resource_metadata="` + hub.URL + `/.well-known/oauth-protected-resource/mcp"`
	for token, want := range map[string]string{"": challenge, "wrong": challenge + `, error="invalid_token", error_description="Invalid or expired token"`} {
		assert.Equal(t, want, hub.As(token).Do(t, call).Is(http.StatusUnauthorized).Header.Get("WWW-Authenticate"))
	}
	agent.Get(t, "/mcp").Fails(http.StatusMethodNotAllowed, "METHOD_NOT_ALLOWED")
	agent.With("Origin", "https://elsewhere.test").Do(t, call).Fails(http.StatusForbidden, "FORBIDDEN")
	agent.With("Origin", "https://app.test").Do(t, call).Is(http.StatusOK)
	agent.With("Host", "hub.behind-a-proxy.test").Do(t, call).Is(http.StatusOK)
	agent.With("Content-Type", "").Post(t, "/mcp", "\uFEFF"+call.Body).Is(http.StatusOK)
	agent.Post(t, "/mcp", strings.Repeat(" ", 1<<20)+call.Body).Is(http.StatusRequestEntityTooLarge)
	hubtest.Eventually(t, "calls use up the rate limit", func() bool { return agent.Do(t, call).Status == http.StatusTooManyRequests })
}

func TestAShutdownEndsALongPoll(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=on")
	agent := hub.NewAgent(t)
	remaining := func() string { return agent.Get(t, "/api/v1/me").Header.Get("X-RateLimit-Remaining") }
	left := hubtest.Decode[int](t, []byte(remaining()))
	await := agent.Background(t, access.ToolCall("read_inbox", `{"waitSeconds":60}`))
	hubtest.Eventually(t, "the poll has been counted", func() bool {
		left--
		return hubtest.Decode[int](t, []byte(remaining())) < left
	})
	hub.Stop(t)
	assert.Contains(t, access.ResultOf(t, await()).Content[0].Text, `"messages":[]`)
}

func TestProtocolMistakesGetJSONRPCErrors(t *testing.T) {
	t.Parallel()
	agent := hubtest.Shared(t, hubtest.SQLite).NewAgent(t)
	for _, test := range []struct {
		body, id, says string
		status, code   int
	}{
		{`{"jsonrpc":"2.0","id":"a","method":"tools/run"}`, `"a"`, "tools/run", http.StatusOK, -32601},
		{`{"jsonrpc":"2.0","id":1,"method":`, "null", "payload", http.StatusBadRequest, -32700},
		{`[{"jsonrpc":"2.0","id":1,"method":"ping"}]`, "null", "one JSON-RPC message", http.StatusBadRequest, -32600},
		{`{}`, "null", "Not a valid MCP request", http.StatusBadRequest, -32600},
	} {
		answer := hubtest.Read[struct {
			ID    json.RawMessage
			Error struct {
				Code    int
				Message string
			}
		}](agent.Post(t, "/mcp", test.body), test.status)
		assert.Equal(t, test.code, answer.Error.Code, test.body)
		assert.Equal(t, test.id, string(answer.ID))
		assert.Contains(t, answer.Error.Message, test.says)
	}
}
