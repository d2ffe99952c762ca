package rest

import (
	"encoding/json"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func (s *Server) credentialRoutes() {
	s.echo.POST("/api/v1/agents/:id/credentials", s.bearer(s.createCredential))
	s.echo.GET("/api/v1/agents/:id/credentials", s.bearer(s.listCredentials))
	s.echo.POST("/api/v1/agents/:id/credentials/:credentialId/rotate", s.bearer(s.rotateCredential))
	s.echo.DELETE("/api/v1/agents/:id/credentials/:credentialId", s.bearer(s.revokeCredential))
}

type credentialJSON struct {
	CredentialID string  `json:"credentialId"`
	ClientID     string  `json:"clientId"`
	ClientSecret string  `json:"clientSecret,omitempty"`
	Scope        *string `json:"scope"`
	lifetimeJSON
}

func newCredentialJSON(c identity.Credential) credentialJSON {
	credential := credentialJSON{CredentialID: c.ID, ClientID: c.AgentID, lifetimeJSON: newLifetimeJSON(c)}
	if c.Scoped() {
		credential.Scope = new(c.Scopes().String())
	}
	return credential
}

func withSecret(issued agents.Issued) credentialJSON {
	credential := newCredentialJSON(issued.Credential)
	credential.ClientSecret = issued.Secret
	return credential
}

func (s *Server) createCredential(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		ExpiresAt input.Time `json:"expiresAt"`
		Scope     *string    `json:"scope"`
		// Scopes is an API token's field. Ignoring it here would give a secret without limits to somebody who asked for some.
		Scopes json.RawMessage `json:"scopes"`
	}](c)
	if err != nil {
		return err
	}
	if body.Scopes != nil {
		return fault.Field("scopes", `is called scope for a client secret, and is a list such as "messages:read messages:write"`)
	}
	issued, err := s.use.Agents.CreateScopedSecret(c.Request().Context(), caller, route.Param(c, "id"),
		agents.NewSecret{Scope: body.Scope, ExpiresAt: body.ExpiresAt.Time})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, withSecret(issued))
}

func (s *Server) listCredentials(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		wire.Paging
		Status identity.CredentialStatus `json:"status" validate:"omitempty,oneof=active revoked expired"`
	}](c)
	if err != nil {
		return err
	}
	page := query.Window(defaultPageSize)
	credentials, total, err := s.use.Agents.Credentials(c.Request().Context(), caller, route.Param(c, "id"),
		agents.CredentialQuery{Kind: identity.ClientSecret, Status: query.Status, Page: page})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewPaged(wire.List(credentials, newCredentialJSON), total, page))
}

func (s *Server) rotateCredential(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		ExpiresAt input.Time    `json:"expiresAt"`
		Grace     input.Seconds `json:"graceSeconds"`
		Scope     *string       `json:"scope"`
	}](c)
	if err != nil {
		return err
	}
	if body.Scope != nil {
		return fault.Field("scope", "cannot be changed; create another secret and revoke this one")
	}
	issued, err := s.use.Agents.RotateSecret(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "credentialId"),
		agents.Rotation{Grace: body.Grace.Duration, ExpiresAt: body.ExpiresAt.Time})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, withSecret(issued))
}

func (s *Server) revokeCredential(c echo.Context, caller identity.Principal) error {
	if err := s.use.Agents.RevokeSecret(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "credentialId")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
