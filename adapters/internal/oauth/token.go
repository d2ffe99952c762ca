package oauth

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/fault"
)

type tokenForm struct {
	clientForm
	GrantType string          `json:"grant_type"`
	Scope     string          `json:"scope"`
	Resources input.OneOrMany `json:"resource"`
}

type accessTokenJSON struct {
	AccessToken     string `json:"access_token"`
	TokenType       string `json:"token_type"`
	ExpiresIn       int    `json:"expires_in"`
	Scope           string `json:"scope"`
	RefreshToken    string `json:"refresh_token,omitempty"`
	IssuedTokenType string `json:"issued_token_type,omitempty"`
}

func (s *Server) grantToken(c echo.Context) error {
	body, err := input.ReadForm(c.Request())
	if err != nil {
		return err
	}
	issued, err := s.issue(c, body)
	if err != nil {
		return err
	}
	c.Response().Header().Set("Pragma", "no-cache") // RFC 6749 section 5.1
	return c.JSON(http.StatusOK, accessTokenJSON{
		AccessToken: issued.Token.JWT, TokenType: "Bearer", ExpiresIn: wire.Lifetime(issued.Token.Claims), Scope: issued.Token.Scopes.String(),
		RefreshToken: issued.RefreshToken, IssuedTokenType: issued.TokenType,
	})
}

func (s *Server) issue(c echo.Context, body input.FormBody) (Issued, error) {
	var form tokenForm
	if err := body.Decode(&form); err != nil {
		return Issued{}, err
	}
	request := tokens.Request{Scope: form.Scope, Resources: form.Resources}
	switch form.GrantType {
	case "":
		return Issued{}, fault.Field("grant_type", "is required")
	case clientCredentials:
		admission := s.admitClient(c, form.clientForm)
		if err := admission.Err(); err != nil {
			return Issued{}, err
		}
		token, err := s.Tokens.Grant(c.Request().Context(), admission.Caller, request)
		return Issued{Token: token}, err
	}
	issue, known := s.grants[form.GrantType]
	if !known {
		return Issued{}, errUnsupportedGrant.Saying("grant_type must be %s", strings.Join(s.metadata.GrantTypes, " or "))
	}
	if user, _, basic := c.Request().BasicAuth(); basic && form.ClientID == "" {
		form.ClientID, _ = url.QueryUnescape(user)
	}
	return issue(GrantRequest{Request: request, ClientID: form.ClientID, Form: body, c: c, server: s, client: form.clientForm})
}
