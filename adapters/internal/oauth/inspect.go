package oauth

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type aboutTokenForm struct {
	clientForm
	Token string `json:"token"`
}

// authenticated serves a request about a token from a caller that shows a Bearer token or client credentials.
func (s *Server) authenticated(c echo.Context, form aboutTokenForm, handle func(c echo.Context, caller identity.Principal, token string) error) error {
	var admission access.Admission
	if httpauth.BearerToken(c) != "" {
		admission = s.Gate.Bearer(c)
	} else {
		admission = s.admitClient(c, form.clientForm)
	}
	if err := admission.Err(); err != nil {
		return err
	}
	return handle(c, admission.Caller, strings.TrimSpace(form.Token))
}

func (s *Server) introspect(c echo.Context) error {
	var form aboutTokenForm
	if err := input.Form(c.Request(), &form); err != nil {
		return err
	}
	return s.authenticated(c, form, s.introspectToken)
}

type introspectionJSON struct {
	Active       bool       `json:"active"`
	Subject      string     `json:"sub,omitempty"`
	ClientID     string     `json:"client_id,omitempty"`
	Scope        string     `json:"scope,omitempty"`
	TokenType    string     `json:"token_type,omitempty"`
	Issuer       string     `json:"iss,omitempty"`
	Audience     []string   `json:"aud,omitempty"`
	IssuedAt     int64      `json:"iat,omitempty"`
	ExpiresAt    int64      `json:"exp,omitempty"`
	ID           string     `json:"jti,omitempty"`
	CredentialID string     `json:"cid,omitempty"`
	WorkspaceID  string     `json:"workspace_id,omitempty"`
	Actor        *actorJSON `json:"act,omitempty"`
	Rooms        []string   `json:"rooms,omitempty"`
}

// actorJSON is RFC 8693 section 4.1.
type actorJSON struct {
	Subject string     `json:"sub"`
	Before  *actorJSON `json:"act,omitempty"`
}

func (s *Server) introspectToken(c echo.Context, caller identity.Principal, token string) error {
	claims, active, err := s.Tokens.Introspect(c.Request().Context(), caller, token)
	if err != nil {
		return err
	}
	if !active { // RFC 7662 section 2.2: say nothing more
		return c.JSON(http.StatusOK, introspectionJSON{})
	}
	answer := introspectionJSON{
		Active: true, Subject: claims.Subject, ClientID: claims.Subject, Scope: claims.Scopes.String(), TokenType: "Bearer",
		Issuer: s.Issuer, Audience: claims.Audience, IssuedAt: claims.IssuedAt.Unix(), ExpiresAt: max(claims.ExpiresAt.Unix(), 0),
		ID: claims.ID, CredentialID: claims.CredentialID, WorkspaceID: claims.WorkspaceID,
	}
	if d := claims.Delegation; d != nil {
		answer.Rooms = d.RoomIDs
		for _, name := range d.Actors {
			answer.Actor = &actorJSON{Subject: name, Before: answer.Actor}
		}
	}
	return c.JSON(http.StatusOK, answer)
}

func (s *Server) revokeToken(c echo.Context, caller identity.Principal, token string) error {
	if err := s.Tokens.Revoke(c.Request().Context(), caller, token); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct{}{})
}
