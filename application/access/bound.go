package access

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// AuthenticateBound finishes the login of a client that has proved its right to a credential of a bound
// kind, such as a trust. The principal has at most the scopes, and is good only for buying an access token.
// A credential that has ended is identity.ErrInvalidGrant, and a suspended agent identity.ErrAgentNotActive.
func (a *Authority) AuthenticateBound(ctx context.Context, credentialID string, scopes identity.Scopes, origin identity.Origin) (identity.Principal, error) {
	if err := a.feed.Trusted(ctx); err != nil {
		return identity.Principal{}, err
	}
	credential, err := a.credentials.Get(ctx, credentialID)
	if fault.Is(err, fault.NotFound) || err == nil && !credential.Kind.Bound() {
		err = identity.ErrInvalidGrant
	}
	if err != nil {
		return identity.Principal{}, err
	}
	attempt := identity.Principal{
		Via: identity.ViaClientSecret, WorkspaceID: credential.WorkspaceID, AgentID: credential.AgentID, CredentialID: credential.ID,
		Generation: credential.Generation, Granted: scopes, Bound: true, Origin: origin,
	}
	caller, err := a.validatePrincipal(ctx, attempt)
	metadata := audit.Metadata{"kind": string(credential.Kind)}
	switch {
	case err == nil:
		// A grant records its own use. Decommissioning revokes it out of the order in which last uses are stored, which could deadlock.
		if credential.Kind != identity.BrowserGrant {
			a.usage.note(credential.ID)
		}
		return caller, nil
	case errors.Is(err, identity.ErrAgentNotActive):
		metadata["reason"] = "agent_suspended"
	case errors.Is(err, identity.ErrUnauthenticated):
		metadata["reason"], err = "invalid_credential", identity.ErrInvalidGrant
	default:
		return identity.Principal{}, err
	}
	return identity.Principal{}, a.AuditFailedLogin(attempt, metadata, err)
}

// delegatedClaims completes the claims of a token that names its own record in place of a credential.
func (a *Authority) delegatedClaims(ctx context.Context, claims identity.Claims) (identity.Claims, error) {
	delegation, err := a.delegations.Get(ctx, claims.ID)
	if err != nil {
		return identity.Claims{}, notFoundAsAuthError(err)
	}
	credential, err := a.credentials.Get(ctx, delegation.CredentialID)
	if err != nil {
		return identity.Claims{}, notFoundAsAuthError(err)
	}
	if claims.Use != identity.ForAccess || credential.AgentID != claims.Subject {
		return identity.Claims{}, identity.ErrUnauthenticated
	}
	claims.WorkspaceID, claims.CredentialID, claims.Bound, claims.Delegation = credential.WorkspaceID, credential.ID, true, delegation
	return claims, nil
}

func (a *Authority) loadDelegation(ctx context.Context, id string) (identity.Delegation, error) {
	if a.store.Delegations == nil {
		return identity.Delegation{}, identity.ErrTokenNotFound
	}
	return a.store.Delegations.Get(ctx, id)
}
