package rest

import (
	"encoding/json"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

func (s *Server) workspaceRoutes() {
	s.echo.POST("/workspaces", s.bearer(s.createWorkspace))
	s.echo.GET("/workspaces", s.bearer(s.listWorkspaces))
	s.echo.GET("/workspaces/:id", s.bearer(s.getWorkspace))
	s.echo.DELETE("/workspaces/:id", s.bearer(s.deleteWorkspace))

	s.echo.GET("/workspaces/:id/tokens", s.bearer(s.listWorkspaceTokens))
	s.echo.POST("/workspaces/:id/tokens", s.bearer(s.issueWorkspaceToken(http.StatusCreated)))
	s.echo.DELETE("/workspaces/:id/tokens/:tokenId", s.bearer(s.revokeWorkspaceToken))
	if s.settings.Dev {
		s.echo.GET("/admin/workspaces/:id/test-token", s.bearer(s.issueWorkspaceToken(http.StatusOK)))
	}
}

type peerJSON struct {
	ID       string           `json:"id"`
	Name     string           `json:"name"`
	Tier     int              `json:"tier"`
	ParentID *string          `json:"parent_id"`
	Status   workspace.Status `json:"status"`
	URL      *string          `json:"url"`
	Card     json.RawMessage  `json:"agent_card"`
}

func newPeerJSON(p workspaces.Profile) peerJSON {
	return peerJSON{
		ID: p.ID, Name: p.Name, Tier: p.Tier, ParentID: wire.Text(p.ParentID), Status: p.Status,
		URL: wire.Text(p.Registration.URL), Card: p.Registration.Card,
	}
}

type workspaceJSON struct {
	peerJSON
	LastHeartbeatAt   *string `json:"last_heartbeat_at"`
	CreatedAt         *string `json:"created_at"`
	RegistrationToken string  `json:"registration_token,omitempty"`
}

func newWorkspaceJSON(p workspaces.Profile) workspaceJSON {
	return workspaceJSON{peerJSON: newPeerJSON(p), LastHeartbeatAt: wire.Time(p.Registration.HeartbeatAt), CreatedAt: wire.Time(p.CreatedAt)}
}

func (s *Server) createWorkspace(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Name     string `json:"name"`
		Tier     *int   `json:"tier"`
		ParentID string `json:"parent_id"`
	}](c)
	if err != nil {
		return err
	}
	created, err := s.use.Workspaces.Create(c.Request().Context(), caller, workspaces.NewWorkspace(body))
	if err != nil {
		return err
	}
	answer := newWorkspaceJSON(created.Profile)
	answer.RegistrationToken = created.RegistrationToken
	return c.JSON(http.StatusCreated, answer)
}

func (s *Server) listWorkspaces(c echo.Context, caller identity.Principal) error {
	profiles, err := s.use.Workspaces.List(c.Request().Context(), caller)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(profiles, newWorkspaceJSON))
}

func (s *Server) getWorkspace(c echo.Context, caller identity.Principal) error {
	profile, err := s.use.Workspaces.Get(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newWorkspaceJSON(profile))
}

func (s *Server) deleteWorkspace(c echo.Context, caller identity.Principal) error {
	if err := s.use.Workspaces.Delete(c.Request().Context(), caller, route.Param(c, "id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

type workspaceTokenJSON struct {
	ID         string  `json:"id"`
	Prefix     string  `json:"prefix"`
	CreatedBy  *string `json:"created_by"`
	CreatedAt  *string `json:"created_at"`
	LastUsedAt *string `json:"last_used_at"`
}

func newWorkspaceTokenJSON(c identity.Credential) workspaceTokenJSON {
	return workspaceTokenJSON{
		ID: c.ID, Prefix: c.Prefix, CreatedBy: wire.Text(c.CreatedBy), CreatedAt: wire.Time(c.CreatedAt), LastUsedAt: wire.Time(c.LastUsedAt),
	}
}

func (s *Server) listWorkspaceTokens(c echo.Context, caller identity.Principal) error {
	tokens, err := s.use.Workspaces.Tokens(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		Tokens []workspaceTokenJSON `json:"tokens"`
		Count  int                  `json:"count"`
	}{wire.List(tokens, newWorkspaceTokenJSON), len(tokens)})
}

func (s *Server) issueWorkspaceToken(status int) route.Handler {
	return func(c echo.Context, caller identity.Principal) error {
		token, err := s.use.Workspaces.IssueToken(c.Request().Context(), caller, route.Param(c, "id"))
		if err != nil {
			return err
		}
		return c.JSON(status, struct {
			ID          string `json:"id"`
			Secret      string `json:"auth_token"`
			WorkspaceID string `json:"workspace_id"`
			Message     string `json:"message"`
		}{token.ID, token.Secret, token.WorkspaceID, "Save this token now — it cannot be retrieved again."})
	}
}

func (s *Server) revokeWorkspaceToken(c echo.Context, caller identity.Principal) error {
	if err := s.use.Workspaces.RevokeToken(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "tokenId")); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, statusJSON{Status: "revoked"})
}
