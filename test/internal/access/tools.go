package access

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// Tool is a valid call of an MCP tool, about a world's objects. It succeeds once for the world's Agent.
type Tool struct {
	hubtest.Request
	// Scopes are those of which the caller needs one.
	Scopes []string
	// AboutCaller marks a call that names no object, and so works in any workspace.
	AboutCaller bool
}

// ToolResult is the outcome of a call that reached its tool.
type ToolResult struct {
	IsError bool
	Content []struct{ Text string }
}

type toolRow struct {
	scopes []string
	// arguments is nil for a tool that can be called without naming an object.
	arguments func(t testing.TB, w *World) string
	own       string
	// aboutCaller marks arguments that are made for each call, and that another workspace would not answer with 404.
	aboutCaller bool
}

var (
	reading, writing = []string{"messages:read"}, []string{"messages:write"}
	working          = []string{"tasks:write"}
	proposing        = []string{"proposals:write"}
)

var toolRows = map[string]toolRow{
	"create_task":     {scopes: working, own: `{"title":"Tidy up"}`},
	"list_tasks":      {scopes: []string{"tasks:read"}, own: `{}`},
	"get_task":        {scopes: []string{"tasks:read"}, arguments: aboutTask(`{"taskId":?}`)},
	"claim_task":      {scopes: working, arguments: aboutTask(`{"taskId":?}`)},
	"update_task":     {scopes: working, arguments: aboutTask(`{"taskId":?,"action":"cancel"}`)},
	"lock":            {scopes: working, own: `{"paths":["shelf"],"shared":true}`},
	"unlock":          {scopes: working, arguments: func(t testing.TB, w *World) string { return hubtest.JSON(`{"lockId":?}`, w.newLock(t)) }},
	"whoami":          {own: `{}`},
	"list_agents":     {scopes: []string{"messages:read", "agents:read"}, own: `{}`},
	"list_rooms":      {scopes: reading, own: `{}`},
	"read_inbox":      {scopes: reading, own: `{}`},
	"propose":         {scopes: proposing, own: `{"intent":"Tidy up"}`},
	"send_message":    {scopes: writing, arguments: inRoom(`{"room":?,"body":"hello"}`)},
	"mark_read":       {scopes: reading, arguments: inRoom(`{"room":?,"seq":1}`)},
	"read_history":    {scopes: reading, arguments: inRoom(`{"room":?}`)},
	"search_messages": {scopes: reading, arguments: inRoom(`{"room":?,"query":"phrase"}`)},
	"create_room": {scopes: writing, aboutCaller: true, arguments: func(_ testing.TB, w *World) string {
		return hubtest.JSON(`{"slug":?,"members":[?]}`, hubtest.Unique("own"), w.Admin.ID)
	}},
	"upload_file": {scopes: writing, own: `{"name":"notes.txt","text":"some notes"}`},
	"read_file":   {scopes: reading, arguments: func(t testing.TB, w *World) string { return hubtest.JSON(`{"file":?}`, w.newFile(t)) }},
	"erase_message": {scopes: writing, arguments: func(t testing.TB, w *World) string {
		return hubtest.JSON(`{"room":?,"id":?}`, w.Room.ID, w.Agent.Send(t, w.Room, "hello").ID)
	}},
	"get_proposal": {scopes: []string{"proposals:read"}, arguments: func(t testing.TB, w *World) string {
		return hubtest.JSON(`{"proposalId":?}`, w.propose(t).ProposalID)
	}},
	"apply_proposal": {scopes: proposing, arguments: func(t testing.TB, w *World) string {
		draft := w.propose(t)
		w.Admin.Post(t, draft.path("/approve"), `{"digest":?}`, draft.Digest).Is(http.StatusOK)
		return hubtest.JSON(`{"proposalId":?}`, draft.ProposalID)
	}},
}

func inRoom(template string) func(testing.TB, *World) string {
	return func(_ testing.TB, w *World) string { return hubtest.JSON(template, w.Room.ID) }
}

// ToolNames asks the hub which tools it has.
func (w *World) ToolNames(t testing.TB) (names []string) {
	t.Helper()
	listed := hubtest.Read[struct {
		Result struct{ Tools []struct{ Name string } }
	}](w.Admin.Post(t, "/mcp", `{"jsonrpc":"2.0","id":1,"method":"tools/list"}`), http.StatusOK)
	for _, tool := range listed.Result.Tools {
		names = append(names, tool.Name)
	}
	require.GreaterOrEqual(t, len(names), len(toolRows), "a tool that has a row is gone")
	return names
}

// Tool is Request for an MCP tool.
func (w *World) Tool(t testing.TB, name string) Tool {
	t.Helper()
	row, found := toolRows[name]
	require.True(t, found, "add a row for the tool %s to test/internal/access", name)
	arguments := row.own
	if row.arguments != nil {
		arguments = row.arguments(t, w)
	}
	return Tool{Request: ToolCall(name, arguments), Scopes: row.scopes, AboutCaller: row.arguments == nil || row.aboutCaller}
}

// ToolCall is the request that calls a tool with JSON(template, values...).
func ToolCall(name, template string, values ...any) hubtest.Request {
	head := hubtest.JSON(`{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":?,"arguments":`, name)
	return hubtest.Request{Method: http.MethodPost, Path: "/mcp", Body: head + hubtest.JSON(template, values...) + "}}"}
}

// ResultOf requires that a call reached its tool.
func ResultOf(t testing.TB, response hubtest.Response) ToolResult {
	t.Helper()
	result := hubtest.Read[struct{ Result ToolResult }](response, http.StatusOK).Result
	require.Len(t, result.Content, 1, response)
	return result
}
