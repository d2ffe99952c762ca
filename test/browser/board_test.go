package browser_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// addWork makes a lock and some tasks whose every text is markup, and returns the task that has the most to show.
func addWork(t *testing.T, agent hubtest.Actor) (taskID string) {
	t.Helper()
	add := func(more string) string {
		return created[struct{ ID string }](agent.Post(t, "/api/v1/tasks", `{"title":?,"body":?,"input":[?]`+more+`}`, markup, markup, markup)).ID
	}
	step := func(id, suffix, template string, values ...any) {
		agent.Post(t, "/api/v1/tasks/"+id+suffix, template, values...).Is(http.StatusOK)
	}
	first := add("")
	step(first, "/claim", "")
	step(first, "/complete", `{"attempt":1}`)
	taskID = add(`,"dependsOn":[1]`)
	step(taskID, "/claim", "")
	step(taskID, "/fail", `{"attempt":1,"error":?}`, markup)
	add(`,"dependsOn":[2]`)
	agent.Post(t, "/api/v1/locks", `{"paths":[?],"namespace":?,"reason":?}`, markup, markup, markup).Is(http.StatusCreated)
	return taskID
}

func watchBoard(t *testing.T, b tab, hub *hubtest.Hub) {
	s := newSite(t, hub)
	agent := s.newAgent(t)
	b.signIn(s.token.Secret)
	b.submit("Tasks")
	agent.Post(t, "/api/v1/tasks", `{"title":"Fix the login"}`).Is(http.StatusCreated)
	b.until(`document.querySelector("#ready a") !== null`)
	agent.Post(t, "/api/v1/tasks/claim", "").Is(http.StatusOK)
	b.until(`document.querySelector("#running a") !== null`)
	assert.Contains(t, b.text("#running"), agent.Name)

	b.submit("Fix the login")
	b.confirm("Cancel task")
	agent.Post(t, "/api/v1/tasks/1/heartbeat", `{"attempt":1}`).Fails(http.StatusConflict, "LEASE_LOST")
	b.submit("Retry")
	assert.Contains(t, b.text("h1"), "ready")

	agent.Post(t, "/api/v1/locks", `{"paths":["src/auth"]}`).Is(http.StatusCreated)
	b.submit("Locks")
	b.shows("src/auth")
	b.confirm("Release")
	b.shows("No locks are held")
}
