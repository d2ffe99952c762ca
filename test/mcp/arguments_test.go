package mcp_test

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

type toolSchema struct {
	Name        string
	InputSchema struct {
		Properties map[string]struct{ Type string }
	}
}

func listTools(t *testing.T, caller hubtest.Client) []toolSchema {
	listed := caller.Post(t, "/mcp", `{"jsonrpc":"2.0","id":1,"method":"tools/list"}`)
	return hubtest.Read[struct{ Result struct{ Tools []toolSchema } }](listed, http.StatusOK).Result.Tools
}

// use calls a tool that must succeed, and decodes its answer, which must be within the budget.
func use[T any](t *testing.T, caller hubtest.Client, name, template string, values ...any) T {
	t.Helper()
	result := access.ResultOf(t, caller.Do(t, access.ToolCall(name, template, values...)))
	require.False(t, result.IsError, result)
	require.Less(t, len(utf16.Encode([]rune(result.Content[0].Text))), 40_000)
	return hubtest.Decode[T](t, []byte(result.Content[0].Text))
}

func TestEveryToolTakesArgumentsAsModelsSendThem(t *testing.T) {
	t.Parallel()
	world := access.NewWorld(t, hubtest.Shared(t, hubtest.SQLite), "default")
	emptyValues := map[string]string{"string": `""`, "integer": "0", "number": "0", "boolean": "false", "array": "[]", "object": "{}", "": "null"}
	// Each form rewrites an argument of a type. The value is nil for one that the valid call does not use.
	forms := map[string]func(kind string, value json.RawMessage) string{
		"strings": func(kind string, value json.RawMessage) string {
			if value == nil {
				value = json.RawMessage(emptyValues[kind])
			}
			if kind == "string" || kind == "" {
				return string(value)
			}
			return hubtest.JSON("?", string(value))
		},
		"empty strings": func(_ string, value json.RawMessage) string { return cmp.Or(string(value), `""`) },
		"empty values":  func(kind string, value json.RawMessage) string { return cmp.Or(string(value), emptyValues[kind]) },
		"nulls":         func(_ string, value json.RawMessage) string { return cmp.Or(string(value), "null") },
	}
	for _, schema := range listTools(t, world.Agent.Client) {
		for name, form := range forms {
			t.Run(schema.Name+"/"+name, func(t *testing.T) {
				valid := hubtest.Decode[struct {
					Params struct{ Arguments map[string]json.RawMessage }
				}](t, []byte(world.Tool(t, schema.Name).Body)).Params.Arguments
				arguments := map[string]json.RawMessage{"wait_for_previous": json.RawMessage("true")} // as Gemini adds to every call
				for argument, property := range schema.InputSchema.Properties {
					arguments[argument] = json.RawMessage(form(property.Type, valid[argument]))
				}
				assert.NotEmpty(t, use[map[string]json.RawMessage](t, world.Agent.Client, schema.Name, "?", arguments))
			})
		}
	}
}

type messagePage struct {
	Messages []struct {
		ID, Room, Body string
		Seq            int
		Mentions       []string
	}
	HasMore                bool
	Next, PartOfLongFields string
}

func TestConvertedArgumentsKeepTheirMeaning(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	for _, mentions := range []string{`["` + bob.Name + `"]`, bob.Name} {
		use[struct{}](t, ada.Client, "send_message", `{"to":?,"body":404,"mentions":?}`, strings.ToUpper(bob.Name), mentions)
	}
	page := use[messagePage](t, bob.Client, "read_inbox", `{"limit":"1","mentionsOnly":"True"}`)
	require.Len(t, page.Messages, 1)
	first := page.Messages[0]
	assert.Equal(t, []string{"404", bob.Name}, append([]string{first.Body}, first.Mentions...))

	second := use[messagePage](t, bob.Client, "read_history", `{"room":?,"after":1.0}`, first.Room).Messages[0]
	assert.Equal(t, []string{bob.Name}, second.Mentions)
	assert.Equal(t, first, use[messagePage](t, bob.Client, "read_history", `{"room":?,"before":?,"after":0}`, first.Room, second.ID).Messages[0])
	assert.Contains(t, access.ResultOf(t, bob.Do(t, access.ToolCall("read_inbox", `{"limit":"many"}`))).Content[0].Text, "limit")
}

func TestTheInboxsAdviceHidesNoMessage(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	room := hub.NewRoom(t, ada, bob)
	ada.Send(t, room, "plain")
	ada.Send(t, room, "@"+bob.Name)
	for _, filter := range []string{"mentionsOnly", "addressedOnly"} {
		page := use[messagePage](t, bob.Client, "read_inbox", `{?:true}`, filter)
		assert.Len(t, page.Messages, 1)
		assert.NotContains(t, page.Next, "mark_read")
		assert.Contains(t, page.Next, "read_inbox without a filter")
	}
	page := use[messagePage](t, bob.Client, "read_inbox", `{}`)
	assert.Len(t, page.Messages, 2)
	assert.Contains(t, page.Next, "mark_read")
}
