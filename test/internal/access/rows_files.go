package access

import (
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

var fileRows = rows{
	"POST /api/v1/files":          fixed(send("/api/v1/files?name=notes.txt", "some notes")),
	"GET /api/v1/files/{id}":      onFile(""),
	"GET /api/v1/files/{id}/info": onFile("/info"),
	"DELETE /api/v1/files/{id}":   onFile(""),
	"GET /api/v1/workspaces/{id}/storage": func(_ testing.TB, w *World) hubtest.Request {
		return at("/api/v1/workspaces/" + w.ID + "/storage")
	},
	"PUT /api/v1/workspaces/{id}/storage": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/workspaces/"+w.ID+"/storage", `{"quotaBytes":1000000000}`)
	},
}

func (w *World) newFile(t testing.TB) string {
	return created[identified](w.Agent.Post(t, "/api/v1/files?name=notes.txt", w.Phrase)).ID
}

func onFile(suffix string) row {
	return func(t testing.TB, w *World) hubtest.Request { return at("/api/v1/files/" + w.newFile(t) + suffix) }
}
