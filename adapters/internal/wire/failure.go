package wire

import (
	"context"
	"log/slog"
	"net/http"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Failure returns what the caller may be told of err. An unexpected one is logged with the attributes.
func Failure(logger *slog.Logger, err error, attributes ...slog.Attr) *fault.Error {
	failure := fault.From(err)
	if failure.Kind == fault.Internal {
		logger.LogAttrs(context.Background(), slog.LevelError, "internal failure", append(attributes, slog.Any("error", failure.Unwrap()))...)
	}
	return failure
}

// Status returns the HTTP status of a kind of failure.
func Status(kind fault.Kind) int {
	switch kind {
	case fault.Invalid:
		return http.StatusBadRequest
	case fault.Unauthenticated:
		return http.StatusUnauthorized
	case fault.Forbidden:
		return http.StatusForbidden
	case fault.NotFound:
		return http.StatusNotFound
	case fault.Conflict:
		return http.StatusConflict
	case fault.TooLarge:
		return http.StatusRequestEntityTooLarge
	case fault.RateLimited:
		return http.StatusTooManyRequests
	case fault.Unavailable:
		return http.StatusServiceUnavailable
	case fault.UpstreamFailed:
		return http.StatusBadGateway
	case fault.UpstreamTimeout:
		return http.StatusGatewayTimeout
	case fault.Unsupported:
		return http.StatusNotImplemented
	default:
		return http.StatusInternalServerError
	}
}

// Error is the body of every HTTP error.
type Error struct {
	Error string `json:"error"`
	// Description is set only where Error holds an OAuth code.
	Description string            `json:"error_description,omitempty"`
	Code        string            `json:"code"`
	Message     string            `json:"message"`
	Details     map[string]string `json:"details,omitempty"`
}

// NewError converts a failure.
func NewError(failure *fault.Error) Error {
	return Error{Error: failure.Message, Code: failure.Code, Message: failure.Message, Details: failure.Details}
}
