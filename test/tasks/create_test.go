package tasks_test

import (
	"encoding/json"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestATaskGoesFromRequestToReply(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		const exact = `{"id":12345678901234567890123,"price":1.10,"text":"é\u00e9"}`
		made := w.ada.create(t, `{"title":"Fix the login","input":`+exact+`}`)
		assert.Equal(t, task{
			ID: made.ID, Number: 1, Status: "ready", Title: "Fix the login", Queue: "default", Priority: 2, MaxAttempts: 3,
			Input: json.RawMessage(exact), Result: json.RawMessage("null"), Progress: json.RawMessage("null"), UpdatedAt: made.UpdatedAt,
		}, made)
		reply := w.ada.Background(t, hubtest.Request{Method: http.MethodGet, Path: "/api/v1/tasks/1?wait=60"})

		held := w.bob.claim(t, "")[0]
		assert.Equal(t, []any{"running", 1, w.bob.ID, exact}, []any{held.Status, held.Attempt, held.HolderID, string(held.Input)})
		assert.Equal(t, 300, int(held.LeaseExpiresAt.Sub(held.UpdatedAt).Seconds()))
		assert.Contains(t, w.ada.Post(t, made.path("/claim"), "").Fails(http.StatusConflict, "TASK_NOT_READY").Message, w.bob.Name)
		assert.JSONEq(t, `"half"`, string(w.bob.step(t, made, "/heartbeat", `{"attempt":1,"progress":"half"}`).Progress))
		w.bob.step(t, made, "/complete", `{"attempt":1,"result":`+exact+`}`)

		for _, done := range []task{ok[task](reply()), w.bob.step(t, made, "/complete", `{"attempt":1,"result":"another"}`)} {
			assert.Equal(t, []string{"done", exact}, []string{done.Status, string(done.Result)})
		}
		var actions, events []string
		for _, event := range w.admin.Audit(t) {
			if event.Metadata["taskId"] == made.ID {
				actions = append(actions, event.Action)
			}
		}
		assert.ElementsMatch(t, []string{"task.created", "task.claimed", "task.completed"}, actions)
		stream := w.admin.Get(t, "/api/v1/public/workspaces/"+w.id+"/events/stream")
		for _, event := range ok[struct {
			Events []struct{ EventType, EntityID string }
		}](stream).Events {
			if event.EntityID == made.ID {
				events = append(events, event.EventType)
			}
		}
		assert.Equal(t, []string{"TASK_READY", "TASK_RUNNING", "TASK_DONE"}, events)
		assert.NotContains(t, string(stream.Body), "login")
	})
}

func TestAKeyMakesOneTask(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		request := hubtest.Request{Method: http.MethodPost, Path: "/api/v1/tasks", Body: `{"title":"Once","key":"k","input":{"a":1}}`}
		var racers []func() hubtest.Response
		for range 8 {
			racers = append(racers, w.ada.Background(t, request))
		}
		statuses := map[int]int{}
		for _, answer := range racers {
			statuses[answer().Status]++
		}
		assert.Equal(t, map[int]int{http.StatusCreated: 1, http.StatusOK: 7}, statuses)
		ok[task](w.ada.Patch(t, "/api/v1/tasks/1", `{"title":"Edited"}`))
		assert.Equal(t, 1, ok[task](w.ada.Post(t, "/api/v1/tasks", `{"key":"k", "input": {"a": 1}, "title":"Once", "priority":2}`)).Number)
		w.ada.Post(t, "/api/v1/tasks", `{"title":"Once","key":"k","input":{"a":2}}`).Fails(http.StatusConflict, "IDEMPOTENCY_CONFLICT")
		assert.Equal(t, 2, w.bob.create(t, request.Body).Number, "a key is its creator's own, and a refusal takes no number")
	})
}

func TestBadInputNamesItsField(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	large := `"` + strings.Repeat("x", 256<<10-2) + `"`
	held := w.ada.step(t, w.ada.create(t, `{"title":"Large","input":`+large+`}`), "/claim", "")
	for _, c := range []struct{ path, body, field string }{
		{"/api/v1/tasks", `{}`, "title"},
		{"/api/v1/tasks", `{"title":" "}`, "title"},
		{"/api/v1/tasks", `{"title":"a","priority":5}`, "priority"},
		{"/api/v1/tasks", `{"title":"a","maxAttempts":0}`, "maxAttempts"},
		{"/api/v1/tasks", `{"title":"a","queue":"two words"}`, "queue"},
		{"/api/v1/tasks", `{"title":"a","capability":"review"}`, "capability"},
		{"/api/v1/tasks", `{"title":"a","notBefore":"2030-01-01T00:00:00"}`, "notBefore"},
		{"/api/v1/tasks", `{"title":"a","depends_on":[]}`, "depends_on"},
		{"/api/v1/tasks", `{"title":"a","dependsOn":[99]}`, "dependsOn"},
		{"/api/v1/tasks", `{"title":"a","dependsOn":[` + strings.Repeat("1,", 100) + `1]}`, "dependsOn"},
		{"/api/v1/tasks", `{"title":"a","input":[` + large + `]}`, "input"},
		{"/api/v1/tasks", `{"title":"a","needsApproval":true,"input":{"a":1,"a":2}}`, "input"},
		{"/api/v1/tasks/claim", `{"leaseSeconds":0}`, "leaseSeconds"},
		{"/api/v1/tasks/claim", `{"leaseSeconds":86401}`, "leaseSeconds"},
		{"/api/v1/tasks/claim", `{"limit":0}`, "limit"},
		{"/api/v1/tasks/claim", `{"limit":101}`, "limit"},
		{"/api/v1/tasks/claim", `{"wait":61}`, "wait"},
		{held.path("/complete"), `{}`, "attempt"},
		{held.path("/complete"), `{"attempt":1,"result":[` + large + `]}`, "result"},
		{held.path("/fail"), `{"attempt":1}`, "error"},
	} {
		w.ada.Post(t, c.path, c.body).Invalid(c.field)
	}
	w.ada.Get(t, "/api/v1/tasks?status=finished").Invalid("status")
	w.ada.Get(t, "/api/v1/tasks?cursor=x").Invalid("cursor")
	w.ada.Get(t, "/api/v1/tasks/nonsense").Fails(http.StatusNotFound, "TASK_NOT_FOUND")
	w.ada.Post(t, "/api/v1/tasks", `{"title":"a","assignee":"nobody"}`).Fails(http.StatusNotFound, "AGENT_NOT_FOUND")
	assert.Equal(t, []string{"Large"}, titles(w.ada.list(t, "status", "RUNNING").Tasks))
	assert.Len(t, w.ada.list(t).Tasks, 1)
}

func TestListsFilterAndPage(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		for i := range 5 {
			w.ada.create(t, `{"title":?,"queue":"Build"}`, strconv.Itoa(i))
		}
		w.ada.finish(t, w.bob.create(t, `{"title":"for ada","assignee":?}`, w.ada.Name), nil)
		w.ada.step(t, w.ada.create(t, `{"title":"dropped"}`), "/cancel", "")
		var seen []string
		for page := (taskPage{HasMore: true}); page.HasMore; {
			filter := []string{"queue", "build", "limit", "2"}
			if page.NextCursor != "" {
				filter = append(filter, "cursor", page.NextCursor)
			}
			page = w.bob.list(t, filter...)
			seen = append(seen, titles(page.Tasks)...)
		}
		assert.Equal(t, []string{"4", "3", "2", "1", "0"}, seen)
		assert.Equal(t, []string{"for ada"}, titles(w.bob.list(t, "assignee", w.ada.Name).Tasks))
		assert.Equal(t, []string{"for ada"}, titles(w.bob.list(t, "creator", w.bob.ID, "status", "done").Tasks))
		assert.Equal(t, []string{"dropped", "for ada"}, titles(w.bob.list(t, "status", "done,cancelled").Tasks))
		assert.Empty(t, w.bob.list(t, "status", "ready", "queue", "default").Tasks)
	})
}

func TestOnlyItsCreatorOrAnAdminManagesATask(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		k := w.ada.create(t, `{"title":"Draft","assignee":?}`, w.ada.ID)
		w.bob.Patch(t, k.path(""), `{"assignee":""}`).Fails(http.StatusForbidden, "FORBIDDEN")
		w.bob.Post(t, k.path("/cancel"), "").Fails(http.StatusForbidden, "FORBIDDEN")
		w.bob.Post(t, k.path("/claim"), "").Fails(http.StatusForbidden, "FORBIDDEN")
		w.ada.Patch(t, k.path(""), `{"dependsOn":[1]}`).Invalid("dependsOn")
		w.ada.Post(t, k.path("/retry"), "").Fails(http.StatusConflict, "TASK_CONFLICT")

		waiting := w.bob.claimLater(t, `{"queue":"urgent","wait":60}`)
		letWait()
		ok[task](w.admin.Patch(t, k.path(""), `{"title":"Final","assignee":"","queue":"urgent"}`))
		require.Equal(t, []string{"Final"}, titles(ok[taskPage](waiting()).Tasks))
		w.ada.Patch(t, k.path(""), `{"title":"Late"}`).Fails(http.StatusConflict, "TASK_CONFLICT")

		assert.Equal(t, "cancelled", ok[task](w.hub.Admin.Post(t, k.path("/cancel"), "")).Status, "an operator reaches it by its id")
		w.bob.Post(t, k.path("/complete"), `{"attempt":1}`).Fails(http.StatusConflict, "LEASE_LOST")
		w.bob.Post(t, k.path("/retry"), "").Fails(http.StatusForbidden, "FORBIDDEN")
		assert.Equal(t, "ready", w.ada.step(t, k, "/retry", "").Status)
		assert.Equal(t, 2, w.bob.finish(t, k, nil).Attempt)
		w.ada.Post(t, k.path("/cancel"), "").Fails(http.StatusConflict, "TASK_CONFLICT")
		assert.Equal(t, []string{"cancelled", "completed"}, w.ada.outcomes(t, k))
	})
}
