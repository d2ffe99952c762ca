package oauth

import (
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type clientForm struct {
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
}

// authenticateClient follows RFC 6749 section 2.3.1: Basic with form-encoded parts, or the body, but not both.
func (s *Server) authenticateClient(c echo.Context, form clientForm) (identity.Principal, error) {
	if user, password, ok := c.Request().BasicAuth(); ok {
		if form.ClientSecret != "" {
			return identity.Principal{}, fault.Field("client_secret", "must not be sent together with Basic authentication")
		}
		form.ClientID, _ = url.QueryUnescape(user)
		form.ClientSecret, _ = url.QueryUnescape(password)
	}
	if form.ClientID == "" || form.ClientSecret == "" {
		return identity.Principal{}, identity.ErrUnauthenticated.Saying("Send client_id and client_secret, in the body or by Basic authentication")
	}
	caller, err := s.Authority.AuthenticateClient(c.Request().Context(), form.ClientID, strings.TrimSpace(form.ClientSecret), httpauth.Origin(c))
	if fault.Is(err, fault.Unauthenticated) {
		err = identity.ErrUnauthenticated.Saying("Client authentication failed")
	}
	return caller, err
}

func (s *Server) admitClient(c echo.Context, form clientForm) access.Admission {
	return s.Gate.Login(c, func() (identity.Principal, error) { return s.authenticateClient(c, form) })
}
