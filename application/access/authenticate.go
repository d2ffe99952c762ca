package access

import (
	"context"
	"errors"
	"strings"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Authenticate turns a Bearer token of any kind into a principal, or returns identity.ErrUnauthenticated.
func (a *Authority) Authenticate(ctx context.Context, token string, origin identity.Origin) (identity.Principal, error) {
	caller, err := a.AuthenticateForMCP(ctx, token, origin)
	if err == nil && caller.MCPOnly {
		return identity.Principal{Origin: origin}, identity.ErrUnauthenticated.Saying("The token was issued for /mcp alone")
	}
	return caller, err
}

// AuthenticateForMCP is Authenticate that also accepts a token which was issued for the MCP endpoint alone.
func (a *Authority) AuthenticateForMCP(ctx context.Context, token string, origin identity.Origin) (identity.Principal, error) {
	if token == "" {
		return identity.Principal{}, identity.ErrUnauthenticated.Saying("Missing credential: send Authorization: Bearer <token>")
	}
	if err := a.feed.Trusted(ctx); err != nil {
		return identity.Principal{}, err
	}
	caller, err := a.identify(ctx, token, origin)
	caller.Origin = origin
	return caller, asAuthError(err)
}

func (a *Authority) identify(ctx context.Context, token string, origin identity.Origin) (identity.Principal, error) {
	hash := identity.HashSecret(token)
	if static, ok := a.static[hash]; ok {
		return a.validatePrincipal(ctx, identity.Principal{
			Via: identity.ViaStaticToken, WorkspaceID: static.WorkspaceID, CredentialID: static.ID, Granted: static.Scopes,
		})
	}
	if strings.Count(token, ".") == 2 {
		return a.fromJWT(ctx, token)
	}
	if _, ok := identity.APITokenPrefix(token); ok {
		return a.AuthenticateAPIToken(ctx, token, origin)
	}
	return a.fromWorkspaceToken(ctx, hash)
}

// Developer returns the principal of the first operator, for development mode.
func (a *Authority) Developer(ctx context.Context, origin identity.Origin) (identity.Principal, error) {
	filter := ports.AgentFilter{WorkspaceID: workspace.DefaultID, Role: identity.RoleAdmin, Status: identity.Active}
	operators, _, err := a.store.Agents.List(ctx, filter, ports.Page{Limit: 1})
	if err != nil {
		return identity.Principal{}, err
	}
	if len(operators) == 0 {
		return identity.Principal{}, identity.ErrUnauthenticated
	}
	return identity.Principal{
		Via: identity.ViaHub, WorkspaceID: workspace.DefaultID, AgentID: operators[0].ID,
		Role: identity.RoleAdmin, Granted: identity.AdminScopes, Origin: origin,
	}, nil
}

// asAuthError hides why a credential is refused. Only a login tells a suspended agent so.
func asAuthError(err error) error {
	if errors.Is(err, identity.ErrAgentNotActive) {
		return identity.ErrUnauthenticated.Saying("The agent is suspended")
	}
	return err
}
