package rest

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	tokenPath         = "/api/v1/token" //nolint:gosec // a path, not a secret
	introspectionPath = tokenPath + "/introspect"
	revocationPath    = tokenPath + "/revoke"

	clientCredentials = "client_credentials"
)

func (s *Server) oauthRoutes() {
	s.echo.POST(tokenPath, s.grantToken)
	s.echo.POST(introspectionPath, s.aboutToken(s.introspectToken))
	s.echo.POST(revocationPath, s.aboutToken(s.revokeToken))
	s.echo.POST("/api/v1/keys/rotate", s.bearer(s.rotateKey))
}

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
	caller, err := s.use.Authority.AuthenticateClient(c.Request().Context(), form.ClientID, strings.TrimSpace(form.ClientSecret), origin(c))
	if fault.Is(err, fault.Unauthenticated) {
		err = identity.ErrUnauthenticated.Saying("Client authentication failed")
	}
	return caller, err
}

type accessTokenJSON struct {
	AccessToken string `json:"access_token"`
	TokenType   string `json:"token_type"`
	ExpiresIn   int    `json:"expires_in"`
	Scope       string `json:"scope"`
}

func (s *Server) grantToken(c echo.Context) error {
	var form struct {
		clientForm
		GrantType string   `json:"grant_type"`
		Scope     string   `json:"scope"`
		Resources []string `json:"resource"`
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
	caller, err := s.authenticateClient(c, form.clientForm)
	if err := s.admit(c, caller, err); err != nil {
		return err
	}
	token, err := s.use.Tokens.Grant(c.Request().Context(), caller, tokens.Request{Scope: form.Scope, Resources: form.Resources})
	if err != nil {
		return err
	}
	c.Response().Header().Set("Pragma", "no-cache") // RFC 6749 section 5.1
	return c.JSON(http.StatusOK, accessTokenJSON{
		AccessToken: token.JWT, TokenType: "Bearer", ExpiresIn: lifetime(token.Claims), Scope: token.Scopes.String(),
	})
}

// aboutToken reads a request about a token from a caller that shows a Bearer token or client credentials.
func (s *Server) aboutToken(handle func(c echo.Context, caller identity.Principal, token string) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		var form struct {
			clientForm
			Token string `json:"token"`
		}
		if err := input.Form(c.Request(), &form); err != nil {
			return err
		}
		var caller identity.Principal
		var err error
		if bearerToken(c) != "" {
			caller, err = s.authenticate(c)
		} else {
			caller, err = s.authenticateClient(c, form.clientForm)
		}
		if err := s.admit(c, caller, err); err != nil {
			return err
		}
		return handle(c, caller, strings.TrimSpace(form.Token))
	}
}

type introspectionJSON struct {
	Active       bool     `json:"active"`
	Subject      string   `json:"sub,omitempty"`
	ClientID     string   `json:"client_id,omitempty"`
	Scope        string   `json:"scope,omitempty"`
	TokenType    string   `json:"token_type,omitempty"`
	Issuer       string   `json:"iss,omitempty"`
	Audience     []string `json:"aud,omitempty"`
	IssuedAt     int64    `json:"iat,omitempty"`
	ExpiresAt    int64    `json:"exp,omitempty"`
	ID           string   `json:"jti,omitempty"`
	CredentialID string   `json:"cid,omitempty"`
	WorkspaceID  string   `json:"workspace_id,omitempty"`
}

func (s *Server) introspectToken(c echo.Context, caller identity.Principal, token string) error {
	claims, active, err := s.use.Tokens.Introspect(c.Request().Context(), caller, token)
	if err != nil {
		return err
	}
	if !active { // RFC 7662 section 2.2: say nothing more
		return c.JSON(http.StatusOK, introspectionJSON{})
	}
	return c.JSON(http.StatusOK, introspectionJSON{
		Active: true, Subject: claims.Subject, ClientID: claims.Subject, Scope: claims.Scopes.String(), TokenType: "Bearer",
		Issuer: s.settings.PublicURL, Audience: claims.Audience, IssuedAt: claims.IssuedAt.Unix(), ExpiresAt: claims.ExpiresAt.Unix(),
		ID: claims.ID, CredentialID: claims.CredentialID, WorkspaceID: claims.WorkspaceID,
	})
}

func (s *Server) revokeToken(c echo.Context, caller identity.Principal, token string) error {
	if err := s.use.Tokens.Revoke(c.Request().Context(), caller, token); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct{}{})
}

func (s *Server) rotateKey(c echo.Context, caller identity.Principal) error {
	body, err := readBody[struct {
		Immediate bool `json:"immediate"`
	}](c)
	if err != nil {
		return err
	}
	key, err := s.use.Tokens.RotateKey(c.Request().Context(), caller, body.Immediate)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		ID        string             `json:"kid"`
		Algorithm identity.Algorithm `json:"alg"`
	}{key.ID, key.Algorithm})
}
