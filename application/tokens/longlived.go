package tokens

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// visibleCredential finds the live long-lived credential that the text is the secret of, if the caller may know of it.
func (s *Service) visibleCredential(ctx context.Context, caller identity.Principal, secret string) (identity.Credential, bool, error) {
	credential, err := s.authority.Lookup(ctx, secret)
	if err != nil && !fault.Is(err, fault.Unauthenticated) {
		return identity.Credential{}, false, err
	}
	return credential, err == nil && credential.Live(time.Now()) && caller.Sees(credential.WorkspaceID), nil
}

// introspectCredential describes an API token. Other credentials stand for no agent at a resource server, so they are refused.
func (s *Service) introspectCredential(ctx context.Context, c identity.Credential) (identity.Claims, identity.Principal, error) {
	if c.Kind != identity.APIToken {
		return identity.Claims{}, identity.Principal{}, identity.ErrUnsupportedToken.Saying("Only a JWT or an API token can be introspected")
	}
	holder, err := s.authority.Current(ctx, identity.Principal{
		Via: identity.ViaAPIToken, WorkspaceID: c.WorkspaceID, AgentID: c.AgentID, CredentialID: c.ID, Granted: c.Scopes(),
	})
	return identity.Claims{Subject: c.AgentID, WorkspaceID: c.WorkspaceID, CredentialID: c.ID, IssuedAt: c.CreatedAt, ExpiresAt: c.ExpiresAt}, holder, err
}

// refuseCredential says how to revoke a long-lived credential, so that nobody takes a 200 for its end (RFC 7009 section 2.2.1).
func (s *Service) refuseCredential(ctx context.Context, caller identity.Principal, secret string) error {
	c, found, err := s.visibleCredential(ctx, caller, secret)
	if !found {
		return err
	}
	refusal := identity.ErrUnsupportedToken
	switch c.Kind {
	case identity.APIToken:
		return refusal.Saying("This is an API token, and it still works. Revoke it with DELETE /api/v1/tokens/%s", c.ID)
	case identity.ClientSecret:
		return refusal.Saying("This is a client secret, and it still works. Revoke it with DELETE /api/v1/agents/%s/credentials/%s", c.AgentID, c.ID)
	case identity.WorkspaceToken:
		return refusal.Saying("This is a workspace token, and it still works. Revoke it with DELETE /workspaces/%s/tokens/%s", c.WorkspaceID, c.ID)
	case identity.RegistrationToken:
		return refusal.Saying("This is a registration token, and it works until it is used at POST /registry/register or its workspace is deleted")
	default:
		return refusal.Saying("This is a static token, and it works until it is removed from AGENT_PUBLIC_TOKENS")
	}
}
