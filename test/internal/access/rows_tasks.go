package access

import (
	"net/http"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

var taskRows = rows{
	"GET /api/v1/tasks": listOf("/api/v1/tasks"),
	"POST /api/v1/tasks": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/tasks", `{"title":"Tidy up","workspaceId":?}`, w.ID)
	},
	"POST /api/v1/tasks/claim":          fixed(send("/api/v1/tasks/claim", `{"queue":"unused"}`)),
	"GET /api/v1/tasks/{id}":            onTask("", ""),
	"PATCH /api/v1/tasks/{id}":          onTask("", `{"priority":1}`),
	"GET /api/v1/tasks/{id}/attempts":   onTask("/attempts", ""),
	"POST /api/v1/tasks/{id}/claim":     onTask("/claim", ""),
	"POST /api/v1/tasks/{id}/cancel":    onTask("/cancel", ""),
	"POST /api/v1/tasks/{id}/retry":     onTaskAfter("/cancel", "/retry", ""),
	"POST /api/v1/tasks/{id}/heartbeat": onTaskAfter("/claim", "/heartbeat", `{"attempt":1}`),
	"POST /api/v1/tasks/{id}/complete":  onTaskAfter("/claim", "/complete", `{"attempt":1}`),
	"POST /api/v1/tasks/{id}/fail":      onTaskAfter("/claim", "/fail", `{"attempt":1,"error":"No broom"}`),
	"POST /api/v1/tasks/{id}/release":   onTaskAfter("/claim", "/release", `{"attempt":1}`),
}

var lockRows = rows{
	"GET /api/v1/locks":  listOf("/api/v1/locks"),
	"POST /api/v1/locks": fixed(send("/api/v1/locks", `{"paths":["shelf"],"shared":true}`)),
	"POST /api/v1/locks/{id}/renew": func(t testing.TB, w *World) hubtest.Request {
		return at("/api/v1/locks/" + w.newLock(t) + "/renew")
	},
	"DELETE /api/v1/locks/{id}": func(t testing.TB, w *World) hubtest.Request { return at("/api/v1/locks/" + w.newLock(t)) },
}

// newTask makes a task, has the world's Agent take the steps on it, and returns its id.
func (w *World) newTask(t testing.TB, steps ...string) string {
	id := created[identified](w.Agent.Post(t, "/api/v1/tasks", `{"title":?}`, w.Phrase)).ID
	for _, step := range steps {
		w.Agent.Post(t, "/api/v1/tasks/"+id+step, "").Is(http.StatusOK)
	}
	return id
}

func (w *World) newLock(t testing.TB) string {
	return created[identified](w.Agent.Post(t, "/api/v1/locks", `{"paths":[?],"shared":true}`, w.Phrase)).ID
}

func onTask(suffix, body string) row {
	return func(t testing.TB, w *World) hubtest.Request { return send("/api/v1/tasks/"+w.newTask(t)+suffix, body) }
}

func onTaskAfter(step, suffix, body string) row {
	return func(t testing.TB, w *World) hubtest.Request {
		return send("/api/v1/tasks/"+w.newTask(t, step)+suffix, body)
	}
}

func aboutTask(template string) func(testing.TB, *World) string {
	return func(t testing.TB, w *World) string { return hubtest.JSON(template, w.newTask(t)) }
}
