package mcp

import (
	"encoding/json"
	"net/http"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// refusalWatcher holds back the 400s that the SDK writes as plain text, so that they can go out as JSON-RPC errors.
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

// The error codes of JSON-RPC 2.0, section 5.1.
const (
	parseError     = -32700
	invalidRequest = -32600
	methodNotFound = -32601
	serverError    = -32000
)

// finish answers in place of the SDK, if that refused the request.
func (w *refusalWatcher) finish(id json.RawMessage) error {
	if w.held == nil {
		return nil
	}
	failure := fault.ErrValidation.Saying("Not a valid MCP request: %.300s", strings.TrimSpace(w.held.String()))
	if id != nil && strings.Contains(failure.Message, "not handled") {
		// With any other status, clients report a broken connection and never read the code.
		return writeRPCError(w.ResponseWriter, http.StatusOK, id, methodNotFound, failure)
	}
	return writeRPCError(w.ResponseWriter, http.StatusBadRequest, id, invalidRequest, failure)
}

// writeRPCError answers with a JSON-RPC error. Unless the status is 200, it also has the fields of the hub's usual error body.
func writeRPCError(w http.ResponseWriter, status int, id json.RawMessage, code int, failure *fault.Error) error {
	answer := struct {
		Version string            `json:"jsonrpc"`
		ID      json.RawMessage   `json:"id"`
		Error   rpcError          `json:"error"`
		Code    string            `json:"code,omitempty"`
		Message string            `json:"message,omitempty"`
		Details map[string]string `json:"details,omitempty"`
	}{Version: "2.0", ID: id, Error: rpcError{Code: code, Message: coreAdvice.explain(failure.Code, failure.Message)}}
	if status != http.StatusOK {
		answer.Code, answer.Message, answer.Details = failure.Code, failure.Message, failure.Details
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	return json.NewEncoder(w).Encode(answer)
}

type rpcError struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}
