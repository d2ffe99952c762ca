package oauth

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/domain/fault"
)

const registrationPath = "/api/v1/oauth/register"

// ErrTemporary is the cause of a failure after which a client should keep its tokens, and try again later.
var ErrTemporary = fault.New(fault.Unavailable, "TEMPORARY", "the refusal will pass")

func (s *Server) registerClient(c echo.Context) error {
	if s.register == nil {
		return fault.ErrUnsupported.Saying("Browser login is off on this hub; use an API token or a client secret")
	}
	return s.register(c)
}

// revoke lets a client without a secret end its own tokens (RFC 7009 section 2.1). Any other request must authenticate.
func (s *Server) revoke(c echo.Context) error {
	var form aboutTokenForm
	if err := input.Form(c.Request(), &form); err != nil {
		return err
	}
	user, password, _ := c.Request().BasicAuth()
	if s.giveUp == nil || httpauth.BearerToken(c) != "" || form.ClientSecret+password != "" {
		return s.authenticated(c, form, s.revokeToken)
	}
	if err := s.Gate.Count(c); err != nil {
		return err
	}
	if err := s.giveUp(c.Request().Context(), cmp.Or(form.ClientID, user), strings.TrimSpace(form.Token), httpauth.Origin(c)); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct{}{})
}
