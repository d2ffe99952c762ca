package oauth

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/fault"
)

type accessTokenJSON struct {
	AccessToken string `json:"access_token"`
	TokenType   string `json:"token_type"`
	ExpiresIn   int    `json:"expires_in"`
	Scope       string `json:"scope"`
}

func (s server) grantToken(c echo.Context) error {
	var form struct {
		clientForm
		GrantType string          `json:"grant_type"`
		Scope     string          `json:"scope"`
		Resources input.OneOrMany `json:"resource"`
	}
	if err := input.Form(c.Request(), &form); err != nil {
		return err
	}
	switch form.GrantType {
	case clientCredentials:
	case "":
		return fault.Field("grant_type", "is required")
	default:
		return errUnsupportedGrant
	}
	admission := s.admitClient(c, form.clientForm)
	if err := admission.Err(); err != nil {
		return err
	}
	token, err := s.Tokens.Grant(c.Request().Context(), admission.Caller, tokens.Request{Scope: form.Scope, Resources: form.Resources})
	if err != nil {
		return err
	}
	c.Response().Header().Set("Pragma", "no-cache") // RFC 6749 section 5.1
	return c.JSON(http.StatusOK, accessTokenJSON{
		AccessToken: token.JWT, TokenType: "Bearer", ExpiresIn: wire.Lifetime(token.Claims), Scope: token.Scopes.String(),
	})
}
