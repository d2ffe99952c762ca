package tokens

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

const (
	maxResources      = 10
	maxResourceLength = 512
)

// newClaims ends the token no later than the caller's secret, because a verifier that has only the published keys sees nothing but exp.
func (s *Service) newClaims(
	ctx context.Context, use identity.TokenUse, caller identity.Principal, scopes identity.Scopes, ttl time.Duration,
) (identity.Claims, error) {
	now := time.Now().Truncate(time.Second)
	secretExpiry, err := s.authority.SecretExpiry(ctx, caller)
	if !secretExpiry.IsZero() {
		// Clients read a lifetime of 0 as "never expires".
		ttl = min(ttl, max(secretExpiry.Sub(now).Truncate(time.Second), time.Second))
	}
	return identity.Claims{
		Use: use, ID: stamp.NewID(), Subject: caller.AgentID, WorkspaceID: caller.WorkspaceID, CredentialID: caller.CredentialID,
		Generation: caller.Generation, Role: caller.Role, Scopes: scopes, IssuedAt: now, ExpiresAt: now.Add(ttl),
	}, err
}

func (s *Service) grantedScopes(caller identity.Principal, request Request) (identity.Scopes, error) {
	wanted, unknown := identity.ParseScopes(request.Scope)
	// An MCP client asks for every scope that /mcp lists, and cannot be told to ask for the
	// fewer that its secret has. RFC 6749 section 3.3 lets the hub grant just those.
	if wanted == identity.RoleAgent.TokenScopes() && wanted&caller.Scopes() != 0 && len(request.Resources) == 1 && s.authority.MeansHub(request.Resources[0]) {
		wanted &= caller.Scopes()
	}
	if len(unknown) > 0 || !caller.Scopes().Has(wanted) {
		return 0, identity.ErrInvalidScope.Saying("scope may hold only these for this client: %s", caller.Scopes())
	}
	return cmp.Or(wanted, caller.Scopes()), nil
}

// audience applies RFC 8707 section 2: a resource is an absolute URI without a fragment.
func (s *Service) audience(ctx context.Context, resources []string) ([]string, error) {
	if len(resources) == 0 {
		return []string{s.settings.Issuer}, nil
	}
	if len(resources) > maxResources {
		return nil, identity.ErrInvalidTarget.Saying("resource may be given at most %d times", maxResources)
	}
	for _, resource := range resources {
		uri, err := url.Parse(resource)
		if err != nil || !uri.IsAbs() || strings.Contains(resource, "#") || len(resource) > maxResourceLength {
			return nil, identity.ErrInvalidTarget
		}
		if uri.Opaque == "" {
			continue
		}
		// An id such as team:a is a URI too, and that workspace's agent would take the token for one from the relay.
		if _, err := s.store.Workspaces.Get(ctx, resource); !errors.Is(err, workspace.ErrNotFound) {
			return nil, cmp.Or[error](err, identity.ErrInvalidTarget.Saying("resource must not be a workspace's id"))
		}
	}
	return resources, nil
}
