package tasks_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const longestToolAnswer = 40_000

type toolAnswer struct {
	Status, Text, Next, LockID string
	HasMore                    bool
	Released                   int
	LeaseExpiresAt             time.Time
	Task                       *toolAnswer
	Attachments                []struct{ Name string }
	Dependencies               []struct{ Shortened bool }
}

func (a agent) use(t *testing.T, tool, template string, values ...any) toolAnswer {
	t.Helper()
	result := access.ResultOf(t, a.Do(t, access.ToolCall(tool, template, values...)))
	require.False(t, result.IsError, result)
	assert.Less(t, len(result.Content[0].Text), longestToolAnswer)
	return hubtest.Decode[toolAnswer](t, []byte(result.Content[0].Text))
}

func (a agent) refusal(t *testing.T, tool, arguments string) string {
	t.Helper()
	result := access.ResultOf(t, a.Do(t, access.ToolCall(tool, arguments)))
	require.True(t, result.IsError, result)
	return result.Content[0].Text
}

func TestAModelHasALongLeaseAndIsToldWhenItEnds(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	assert.Nil(t, w.bob.use(t, "claim_task", `{}`).Task)
	w.ada.use(t, "create_task", `{"title":"Review","assignee":"","queue":""}`)
	claimed := w.bob.use(t, "claim_task", `{"taskId":"","leaseSeconds":0}`)
	assert.WithinDuration(t, time.Now().Add(time.Hour), claimed.Task.LeaseExpiresAt, 10*time.Minute)
	assert.Contains(t, claimed.Next, claimed.Task.LeaseExpiresAt.Format("2006-01-02T15:04:05"))

	assert.Contains(t, w.bob.refusal(t, "update_task", `{"taskId":1,"action":"finish"}`), "complete, fail")
	assert.Contains(t, w.bob.refusal(t, "update_task", `{"taskId":1,"action":"complete"}`), "attempt is required")
	assert.Contains(t, w.ada.refusal(t, "update_task", `{"taskId":"#1","action":"renew","attempt":1}`), "LEASE_LOST")
	assert.Equal(t, "running", w.bob.use(t, "update_task", `{"taskId":1,"action":"renew","attempt":1,"progress":"half"}`).Status)
	assert.Equal(t, "failed", w.bob.use(t, "update_task", `{"taskId":1,"action":"fail","attempt":1,"error":"no","retry":false}`).Status)
	assert.Equal(t, "ready", w.ada.use(t, "update_task", `{"taskId":1,"action":"retry"}`).Status)

	held := w.bob.use(t, "lock", `{"paths":["src"],"ttlSeconds":0}`)
	assert.Equal(t, held.LockID, w.bob.use(t, "lock", `{"lockId":?}`, held.LockID).LockID)
	assert.Contains(t, w.ada.refusal(t, "lock", `{"paths":["src/a.go"]}`), w.bob.Name)
	assert.Zero(t, w.admin.use(t, "unlock", `{"path":"src"}`).Released, "a path releases only one's own locks")
	assert.Equal(t, 1, w.bob.use(t, "unlock", `{"path":"src/a.go"}`).Released)
}

func TestAModelCanReadALargeTaskInPages(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	large := strings.Repeat("é\"\x01\n", 15_000)
	w.bob.finish(t, w.ada.create(t, `{"title":"first"}`), large)
	w.ada.create(t, `{"title":?,"body":?,"input":{"text":?},"dependsOn":[1]}`, strings.Repeat("\x01", 1000), large, large)
	claimed := w.bob.use(t, "claim_task", `{}`).Task
	assert.Contains(t, claimed.Next, "Shortened: title, body, input.")
	assert.True(t, claimed.Dependencies[0].Shortened)
	w.bob.use(t, "list_tasks", `{}`)

	var whole []rune
	for page := (toolAnswer{HasMore: true}); page.HasMore; whole = append(whole, []rune(page.Text)...) {
		page = w.bob.use(t, "get_task", `{"taskId":1,"field":"result","offset":?}`, len(whole))
	}
	assert.Equal(t, large, string(whole))
}

// The manual states this bound, since every prompt carries the list.
func TestTheToolListStaysShort(t *testing.T) {
	t.Parallel()
	listed := hubtest.Shared(t, hubtest.SQLite).Admin.Post(t, "/mcp", `{"jsonrpc":"2.0","id":1,"method":"tools/list"}`)
	tools := hubtest.Read[struct {
		Result struct{ Tools json.RawMessage }
	}](listed, http.StatusOK).Result.Tools
	t.Log("bytes:", len(tools))
	assert.Less(t, len(tools), 16_000)
}
