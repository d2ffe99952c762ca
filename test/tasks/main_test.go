// Package tasks_test checks tasks and locks from outside, on every interface and both stores.
package tasks_test

import (
	"encoding/json"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

// team is a workspace of its own, so that its queue holds only what one test puts there.
type team struct {
	hub             *hubtest.Hub
	id              string
	admin, ada, bob agent
}

func newTeam(t *testing.T, hub *hubtest.Hub) team {
	t.Helper()
	w := team{hub: hub, id: hubtest.Read[struct{ ID string }](hub.Admin.Post(t, "/workspaces", `{"name":"Team"}`), http.StatusCreated).ID}
	w.admin, w.ada, w.bob = agent{hub.NewActor(t, w.id, "admin")}, w.newAgent(t), w.newAgent(t)
	return w
}

func eachTeam(t *testing.T, test func(t *testing.T, w team)) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) { test(t, newTeam(t, hub)) })
}

func (w team) newAgent(t *testing.T, capabilities ...string) agent {
	t.Helper()
	actor := w.hub.NewActor(t, w.id, "agent")
	if len(capabilities) > 0 {
		w.hub.Admin.Patch(t, actor.Path(""), `{"capabilities":?}`, capabilities).Is(http.StatusOK)
	}
	return agent{actor}
}

func (w team) setRunning(t *testing.T, enabled bool) {
	t.Helper()
	w.admin.Post(t, "/api/v1/workspaces/"+w.id+"/agent/kill-switch", `{"enabled":?}`, enabled).Is(http.StatusOK)
}

func (w team) sdk(t *testing.T, a agent) *client.Client {
	t.Helper()
	hub, err := client.New(w.hub.URL, client.OAuth(a.Credential.ClientID, a.Credential.ClientSecret))
	require.NoError(t, err)
	return hub
}

type task struct {
	ID, Status, Title, Queue, HolderID, AssigneeID, ProposalID, BlockedReason, Error string
	Number, Attempt, Priority, MaxAttempts                                           int
	Input, Result, Progress                                                          json.RawMessage
	NotBefore, LeaseExpiresAt, UpdatedAt                                             time.Time
	Dependencies                                                                     []client.Dependency
	Attachments                                                                      []struct{ ID, Name string }
}

func (k task) path(suffix string) string { return "/api/v1/tasks/" + k.ID + suffix }

type taskPage struct {
	Tasks      []task
	HasMore    bool
	NextCursor string
}

func titles(tasks []task) (list []string) {
	for _, k := range tasks {
		list = append(list, k.Title)
	}
	return list
}

func ok[T any](response hubtest.Response) T { return hubtest.Read[T](response, http.StatusOK) }

type agent struct{ hubtest.Actor }

func (a agent) create(t *testing.T, template string, values ...any) task {
	t.Helper()
	return hubtest.Read[task](a.Post(t, "/api/v1/tasks", template, values...), http.StatusCreated)
}

func (a agent) claim(t *testing.T, template string, values ...any) []task {
	t.Helper()
	return ok[taskPage](a.Post(t, "/api/v1/tasks/claim", template, values...)).Tasks
}

// claimLater sends a claim that waits, and returns a function that awaits its answer.
func (a agent) claimLater(t *testing.T, body string) func() hubtest.Response {
	return a.Background(t, hubtest.Request{Method: http.MethodPost, Path: "/api/v1/tasks/claim", Body: body})
}

func (a agent) step(t *testing.T, k task, suffix, template string, values ...any) task {
	t.Helper()
	return ok[task](a.Post(t, k.path(suffix), template, values...))
}

// finish claims a task and completes it.
func (a agent) finish(t *testing.T, k task, result any) task {
	t.Helper()
	return a.step(t, k, "/complete", `{"attempt":?,"result":?}`, a.step(t, k, "/claim", "").Attempt, result)
}

func (a agent) read(t *testing.T, k task) task {
	t.Helper()
	return ok[task](a.Get(t, k.path("")))
}

func (a agent) list(t *testing.T, filter ...string) taskPage {
	t.Helper()
	return ok[taskPage](a.Get(t, "/api/v1/tasks?"+hubtest.Query(filter...)))
}

func (a agent) await(t *testing.T, k task, status string) (now task) {
	t.Helper()
	hubtest.Eventually(t, "the task is "+status, func() bool { now = a.read(t, k); return now.Status == status })
	return now
}

func (a agent) outcomes(t *testing.T, k task) (list []string) {
	t.Helper()
	for _, attempt := range ok[struct{ Attempts []client.Attempt }](a.Get(t, k.path("/attempts"))).Attempts {
		list = append(list, attempt.Outcome)
	}
	return list
}

// letWait gives requests that were sent in the background time to start waiting. A test that uses it must pass even if they have not.
func letWait() { time.Sleep(200 * time.Millisecond) }
