// Package fault is the hub's one error type: a kind that adapters map to a
// status, a stable code, and a message that is safe to show to the caller.
package fault

import (
	"errors"
	"fmt"
)

// Kind is the category of an error. Adapters map it to a status code.
type Kind int

// The kinds of failure.
const (
	Internal Kind = iota
	Invalid
	Unauthenticated
	Forbidden
	NotFound
	Conflict
	TooLarge
	RateLimited
	Unavailable
	UpstreamFailed
	UpstreamTimeout
	// Unsupported means that the feature is off, because the store lacks a port that it needs.
	Unsupported
)

// Error is a failure that can be reported to a caller.
type Error struct {
	Kind    Kind
	Code    string
	Message string
	// Details maps each invalid field to what is wrong with it.
	Details map[string]string
	// cause is for logs only.
	cause error
}

// Failures that belong to no single module.
var (
	errInternal    = New(Internal, "INTERNAL_SERVER_ERROR", "The hub failed unexpectedly; its log has the cause")
	ErrValidation  = New(Invalid, "VALIDATION_ERROR", "Invalid request")
	ErrTooLarge    = New(TooLarge, "PAYLOAD_TOO_LARGE", "The request is too large")
	ErrRateLimited = New(RateLimited, "RATE_LIMIT_EXCEEDED", "Rate limit exceeded")
	ErrUnavailable = New(Unavailable, "SERVICE_UNAVAILABLE", "The hub cannot use its database; try again shortly")
	ErrUnsupported = New(Unsupported, "FEATURE_UNSUPPORTED", "This hub's store does not support the feature")
)

// New defines a failure.
func New(kind Kind, code, message string) *Error {
	return &Error{Kind: kind, Code: code, Message: message}
}

// From returns the Error in err's chain, or errInternal caused by err.
func From(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	return errInternal.Because(err)
}

// Is reports whether err is a failure of the given kind.
func Is(err error, kind Kind) bool {
	return err != nil && From(err).Kind == kind
}

func (e *Error) Error() string {
	if e.cause == nil {
		return e.Message
	}
	return e.Message + ": " + e.cause.Error()
}

// Unwrap returns the private cause.
func (e *Error) Unwrap() error { return e.cause }

// Is matches failures by code, so a reworded copy still matches its original.
func (e *Error) Is(target error) bool {
	other, ok := target.(*Error)
	return ok && other.Code == e.Code
}

// Saying returns a copy of the error with another message. The kind and the code stay the same.
func (e *Error) Saying(format string, args ...any) *Error {
	reworded := *e
	reworded.Message = fmt.Sprintf(format, args...)
	return &reworded
}

// Because returns a copy of the error that wraps a cause. The cause is logged, and never shown to the caller.
func (e *Error) Because(cause error) *Error {
	caused := *e
	caused.cause = cause
	return &caused
}
