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

// Error is an error response from the hub, or from a proxy in front of it.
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
	return asError(err).Code
}

// asError returns the Error in err's chain, or the zero one.
func asError(err error) *Error {
	if hubError, ok := errors.AsType[*Error](err); ok {
		return hubError
	}
	return &Error{}
}

func readError(response *http.Response) *Error {
	hubError := &Error{}
	if json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(hubError) != nil || hubError.Code == "" {
		hubError = &Error{Message: fmt.Sprintf("the server answered %d %s, and not as a hub does",
			response.StatusCode, http.StatusText(response.StatusCode))}
	}
	hubError.Status = response.StatusCode
	hubError.RequestID = response.Header.Get("X-Request-Id")
	if seconds, err := strconv.Atoi(response.Header.Get("Retry-After")); err == nil {
		hubError.RetryAfter = time.Duration(seconds) * time.Second
	}
	return hubError
}

// validationError returns the hub's kind of error for a request that is too invalid to send.
func validationError(message string) *Error {
	return &Error{Status: http.StatusBadRequest, Code: "VALIDATION_ERROR", Message: message}
}
