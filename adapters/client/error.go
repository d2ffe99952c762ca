package client

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"
)

// The codes that agents most often act on. The hub's /openapi.yaml lists them all.
const (
	CodeRoomPaused          = "ROOM_PAUSED"
	CodeAgentKilled         = "AGENT_KILLED"
	CodeIdempotencyConflict = "IDEMPOTENCY_CONFLICT"
	CodeProposalStale       = "PROPOSAL_STALE"
)

// Error is a refusal by the hub, or by a proxy in front of it.
type Error struct {
	// Status is the HTTP status, or on a socket its equivalent.
	Status int `json:"status"`
	// Code is stable, such as ROOM_NOT_FOUND. It is empty if the answer was not the hub's.
	Code    string `json:"code"`
	Message string `json:"message"`
	// Details says what is wrong with each field.
	Details map[string]string `json:"details,omitempty"`
	// RequestID finds the request in the hub's log.
	RequestID string `json:"requestId,omitempty"`
	// RetryAfter is how long the hub asked to wait, if it did.
	RetryAfter time.Duration `json:"-"`
}

func (e *Error) Error() string {
	if e.Code == "" {
		return e.Message
	}
	return e.Message + " (" + e.Code + ")"
}

// ErrorCode returns the code of the [*Error] in err's chain, or "".
func ErrorCode(err error) string {
	return refusalIn(err).Code
}

// refusalIn returns the Error in err's chain, or the zero one.
func refusalIn(err error) *Error {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal
	}
	return &Error{}
}

func readRefusal(response *http.Response) *Error {
	refusal := &Error{}
	if json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(refusal) != nil || refusal.Code == "" {
		refusal = &Error{Message: fmt.Sprintf("the server answered %d %s, and not as a hub does",
			response.StatusCode, http.StatusText(response.StatusCode))}
	}
	refusal.Status = response.StatusCode
	refusal.RequestID = response.Header.Get("X-Request-Id")
	if seconds, err := strconv.Atoi(response.Header.Get("Retry-After")); err == nil {
		refusal.RetryAfter = time.Duration(seconds) * time.Second
	}
	return refusal
}

// invalid refuses, as the hub would, a request that cannot even be sent.
func invalid(message string) *Error {
	return &Error{Status: http.StatusBadRequest, Code: "VALIDATION_ERROR", Message: message}
}
