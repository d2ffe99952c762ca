package access

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// Require is the first call of every use case. It refuses a caller whose credential has ended,
// whom a kill switch stops, or who holds none of the scopes (see
// identity.Principal.Need), and returns the caller with its present role.
func (a *Authority) Require(ctx context.Context, caller identity.Principal, anyOf identity.Scopes) (identity.Principal, error) {
	caller, err := a.Current(ctx, caller)
	if err != nil {
		return caller, err
	}
	if !caller.IsAdmin() {
		if err := a.Running(ctx, caller.WorkspaceID); err != nil {
			return caller, err
		}
	}
	if caller.Confined() && anyOf != 0 && anyOf&identity.RoomScopes == 0 {
		return caller, identity.ErrConfined.Saying("This token is confined to rooms, and that is not about a room's messages or tasks")
	}
	return caller, caller.Need(anyOf)
}

// Current is Require without the kill switch and scopes: for revoking and for opening a socket, which a stop must not prevent.
func (a *Authority) Current(ctx context.Context, caller identity.Principal) (identity.Principal, error) {
	if err := a.feed.Trusted(ctx); err != nil {
		return identity.Principal{}, err
	}
	caller, err := a.validatePrincipal(ctx, caller)
	a.seen.noteRequest(caller)
	return caller, asAuthError(err)
}

// Running returns workspace.ErrKilled while a kill switch stops the workspace's agents.
func (a *Authority) Running(ctx context.Context, workspaceID string) error {
	for _, id := range [...]string{workspace.Everywhere, workspaceID} {
		killSwitch, err := a.killSwitches.Get(ctx, id)
		if err != nil {
			return err
		}
		if killSwitch.Stopped {
			return killSwitch.Refusal()
		}
	}
	return nil
}

// validatePrincipal checks everything that can end a principal, and reads its role.
func (a *Authority) validatePrincipal(ctx context.Context, p identity.Principal) (identity.Principal, error) {
	if p.Via == identity.Anonymous {
		return identity.Principal{}, identity.ErrUnauthenticated
	}
	if _, err := a.liveWorkspace(ctx, p.WorkspaceID); err != nil {
		return identity.Principal{}, notFoundAsAuthError(err)
	}
	if err := a.checkCredential(ctx, p); err != nil {
		return identity.Principal{}, notFoundAsAuthError(err)
	}
	if p.AgentID == "" {
		return p, nil
	}
	agent, err := a.agents.Get(ctx, p.AgentID)
	switch {
	case err != nil:
		return identity.Principal{}, notFoundAsAuthError(err)
	case agent.Status == identity.Suspended:
		return identity.Principal{}, identity.ErrAgentNotActive.Saying("The agent is suspended")
	case agent.Status != identity.Active, p.Via == identity.ViaSession && agent.EndedSession(p.JWT.ID):
		return identity.Principal{}, identity.ErrUnauthenticated
	}
	p, err = a.applyAgent(ctx, p, agent)
	if p.Confined() { // an admin's powers reach beyond rooms
		p.Role = identity.RoleAgent
	}
	return p, err
}

func (a *Authority) checkCredential(ctx context.Context, p identity.Principal) error {
	if p.Via == identity.ViaStaticToken || p.Via == identity.ViaHub {
		return nil // neither has a stored credential
	}
	credential, err := a.credentials.Get(ctx, p.CredentialID)
	if err != nil {
		return err
	}
	now := time.Now()
	// A socket outlives its JWT only if that is not bound, and while the secret that obtained it is the current one.
	outlived := p.JWT.ID != "" && (p.Bound || p.Generation < credential.Generation) && !now.Before(p.JWT.ExpiresAt)
	if outlived || !credential.Live(now) || p.Generation < credential.Limits.FirstValidGeneration {
		return identity.ErrUnauthenticated
	}
	if p.Delegation != nil {
		if err := a.checkNotRevoked(ctx, p.Delegation.ParentIDs...); err != nil {
			return err
		}
	}
	return a.checkNotRevoked(ctx, p.JWT.ID, p.JWT.KeyID)
}

func (a *Authority) checkNotRevoked(ctx context.Context, ids ...string) error {
	for _, id := range ids {
		if id == "" {
			continue
		}
		revoked, err := a.revoked.Get(ctx, id)
		if err != nil {
			return err
		}
		if revoked {
			return identity.ErrUnauthenticated
		}
	}
	return nil
}
