package rest

import (
	"errors"
	"log/slog"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/oauth"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
)

var (
	errNoRoute = fault.New(fault.NotFound, "NOT_FOUND", "No such route; /openapi.yaml lists them all")
	errMethod  = fault.New(fault.Invalid, "METHOD_NOT_ALLOWED", "The route does not take this method; the Allow header lists those it takes")
)

// writeError is the one place where a failure becomes a response.
func (s *Server) writeError(err error, c echo.Context) {
	switch {
	case errors.Is(err, echo.ErrNotFound):
		err = errNoRoute
	case errors.Is(err, echo.ErrMethodNotAllowed):
		err = errMethod
	}
	if c.Response().Committed {
		return
	}
	// A request that failed before it was authenticated has not been counted yet.
	if _, counted := httpauth.Actor(c); !counted {
		if refusal := s.gate.Count(c); refusal != nil {
			err = refusal
		}
	}
	header := c.Response().Header()
	failure := wire.Failure(s.use.Logger, err, slog.String("requestId", header.Get(echo.HeaderXRequestID)))
	if postponeStream(c, failure) {
		return
	}
	status, body := wire.Status(failure.Kind), wire.NewError(failure)
	if errors.Is(failure, errMethod) {
		status = http.StatusMethodNotAllowed
	}
	if errors.Is(failure, fault.ErrUnavailable) { // and not a missing agent, where waiting does not help
		header.Set(echo.HeaderRetryAfter, "1")
	}
	if oauth.Serves(c) {
		body = oauth.Error(c, failure)
	} else if header.Get(echo.HeaderWWWAuthenticate) == "" {
		oauth.Challenge(c, failure)
	}
	_ = c.JSON(status, body) // fails only if the client has gone
}
