package rest

import (
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

func (s *Server) apiTokenRoutes() {
	s.echo.POST("/api/v1/agents/:id/tokens", s.bearer(s.issueAPIToken))
	s.echo.GET("/api/v1/agents/:id/tokens", s.bearer(s.listAPITokens))
	s.echo.DELETE("/api/v1/tokens/:id", s.bearer(s.revokeAPIToken))
	s.echo.POST("/api/v1/sessions", s.openSession)
}

type grantJSON struct {
	Read  *bool `json:"read,omitempty"`
	Write *bool `json:"write,omitempty"`
}

// lifetimeJSON is the status and dates that every kind of credential has.
type lifetimeJSON struct {
	Status     identity.CredentialStatus `json:"status"`
	CreatedBy  *string                   `json:"createdBy"`
	CreatedAt  string                    `json:"createdAt"`
	ExpiresAt  *string                   `json:"expiresAt"`
	RevokedAt  *string                   `json:"revokedAt"`
	LastUsedAt *string                   `json:"lastUsedAt"`
}

func newLifetimeJSON(c identity.Credential) lifetimeJSON {
	return lifetimeJSON{
		Status: c.Status(time.Now()), CreatedBy: wire.Text(c.CreatedBy), CreatedAt: stamp.Format(c.CreatedAt),
		ExpiresAt: wire.Time(c.ExpiresAt), RevokedAt: wire.Time(c.RevokedAt), LastUsedAt: wire.Time(c.LastUsedAt),
	}
}

type apiTokenJSON struct {
	ID      string    `json:"id"`
	AgentID string    `json:"agentId"`
	Prefix  string    `json:"prefix"`
	Secret  string    `json:"secret,omitempty"`
	Token   string    `json:"token,omitempty"`
	Scopes  grantJSON `json:"scopes"`
	lifetimeJSON
}

func newAPITokenJSON(c identity.Credential) apiTokenJSON {
	scopes := grantJSON{Read: c.Grant.Read, Write: c.Grant.Write}
	if c.Grant.Narrowed && scopes == (grantJSON{}) { // {} would read as everything
		scopes = grantJSON{Read: new(false), Write: new(false)}
	}
	return apiTokenJSON{ID: c.ID, AgentID: c.AgentID, Prefix: c.Prefix, Scopes: scopes, lifetimeJSON: newLifetimeJSON(c)}
}

// readGrant narrows the token if scopes has any key at all, known or not, so that a typo never grants everything.
func readGrant(body []byte) (identity.Grant, error) {
	var known struct {
		Scopes grantJSON `json:"scopes"`
	}
	if err := input.JSON(body, &known); err != nil {
		return identity.Grant{}, err
	}
	var all struct {
		Scopes map[string]json.RawMessage `json:"scopes"`
	}
	err := json.Unmarshal(body, &all)
	return identity.Grant{Narrowed: len(all.Scopes) > 0, Read: known.Scopes.Read, Write: known.Scopes.Write}, err
}

func (s *Server) issueAPIToken(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Scopes    json.RawMessage `json:"scopes"`
		ExpiresAt input.Time      `json:"expiresAt"`
	}](c)
	if err != nil {
		return err
	}
	var grant identity.Grant
	if body.Scopes != nil {
		if grant, err = readGrant([]byte(`{"scopes":` + string(body.Scopes) + `}`)); err != nil {
			return err
		}
	}
	issued, err := s.use.Agents.IssueToken(c.Request().Context(), caller, route.Param(c, "id"), grant, body.ExpiresAt.Time)
	if err != nil {
		return err
	}
	token := newAPITokenJSON(issued.Credential)
	token.Secret, token.Token = issued.Secret, issued.Secret
	return c.JSON(http.StatusCreated, token)
}

func (s *Server) listAPITokens(c echo.Context, caller identity.Principal) error {
	tokens, _, err := s.use.Agents.Credentials(c.Request().Context(), caller, route.Param(c, "id"), agents.CredentialQuery{Kind: identity.APIToken})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(tokens, newAPITokenJSON))
}

func (s *Server) revokeAPIToken(c echo.Context, caller identity.Principal) error {
	if err := s.use.Agents.RevokeToken(c.Request().Context(), caller, route.Param(c, "id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

type sessionJSON struct {
	JWT       string        `json:"jwt"`
	Token     string        `json:"token"`
	ExpiresIn int           `json:"expiresIn"`
	ExpiresAt string        `json:"expiresAt"`
	AgentID   string        `json:"agentId"`
	AgentName string        `json:"agentName"`
	AgentRole identity.Role `json:"agentRole"`
}

// openSession serves two kinds of client: one sends the token in the body and expects 200, the other in the header and expects 201.
func (s *Server) openSession(c echo.Context) error {
	body, err := route.Body[struct {
		APIToken string `json:"apiToken"`
	}](c)
	if err != nil {
		return err
	}
	apiToken, status := strings.TrimSpace(body.APIToken), http.StatusOK
	if apiToken == "" {
		apiToken, status = httpauth.BearerToken(c), http.StatusCreated
	}
	if apiToken == "" {
		return identity.ErrUnauthenticated.Saying("Missing API token: send it as apiToken in the body, or as the Bearer token")
	}
	admission := s.gate.Login(c, func() (identity.Principal, error) {
		return s.use.Authority.AuthenticateAPIToken(c.Request().Context(), apiToken, httpauth.Origin(c))
	})
	if err := admission.Err(); err != nil {
		return err
	}
	session, agent, err := s.use.Tokens.OpenSession(c.Request().Context(), admission.Caller)
	if err != nil {
		return err
	}
	return c.JSON(status, sessionJSON{
		JWT: session.JWT, Token: session.JWT, ExpiresIn: wire.Lifetime(session.Claims), ExpiresAt: stamp.Format(session.ExpiresAt),
		AgentID: agent.ID, AgentName: agent.Name, AgentRole: agent.Role,
	})
}
