package rest

import (
	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// bearer lets in a request with a valid Bearer token, or in development mode a local one without any.
func (s *Server) bearer(handle route.Handler) echo.HandlerFunc {
	return func(c echo.Context) error {
		var admission access.Admission
		if s.settings.Dev && isLocalWithoutCredential(c.Request()) {
			admission = s.gate.Login(c, func() (identity.Principal, error) {
				return s.use.Authority.Developer(c.Request().Context(), httpauth.Origin(c))
			})
		} else {
			admission = s.gate.Bearer(c)
		}
		if err := admission.Err(); err != nil {
			return err
		}
		return handle(c, admission.Caller)
	}
}

// publicAPI is bearer for the public API, which has error codes of its own and no development mode.
func (s *Server) publicAPI(handle route.Handler) echo.HandlerFunc {
	return func(c echo.Context) error {
		admission := s.gate.Bearer(c)
		caller, err := admission.Caller, admission.LimitErr
		switch {
		case err == nil:
			err = s.use.PublicGate.Recognize(caller, httpauth.BearerToken(c) != "", admission.LoginErr)
		case caller.IsOutsider():
			err = identity.ErrPublicRateLimited.Saying("Rate limit exceeded (%d requests per minute)", admission.Allowance.Limit)
		}
		if err == nil {
			err = handle(c, caller)
		}
		if err != nil {
			s.use.Metrics.PublicCallRefused(err, caller)
		}
		return err
	}
}
