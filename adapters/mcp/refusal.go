package mcp

import (
	"net/http"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// refusalWatcher holds back the 400s that the SDK writes as plain text, so that they can go out in the hub's one error body.
type refusalWatcher struct {
	http.ResponseWriter
	held *strings.Builder
}

func (w *refusalWatcher) WriteHeader(status int) {
	if status == http.StatusBadRequest && strings.HasPrefix(w.Header().Get("Content-Type"), "text/plain") {
		w.Header().Del("Content-Type")
		w.held = &strings.Builder{}
		return
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w *refusalWatcher) Write(data []byte) (int, error) {
	if w.held != nil {
		return w.held.Write(data)
	}
	return w.ResponseWriter.Write(data)
}

// Unwrap lets the SDK flush a stream.
func (w *refusalWatcher) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *refusalWatcher) refusal() error {
	if w.held == nil {
		return nil
	}
	return fault.ErrValidation.Saying("Not a valid MCP request: %.300s", strings.TrimSpace(w.held.String()))
}
