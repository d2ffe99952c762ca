package access

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// PublicGate decides who may use the public API.
type PublicGate struct {
	authority *Authority
	enabled   bool
}

// NewPublicGate returns a gate which, unless enabled, admits only admins.
func NewPublicGate(authority *Authority, enabled bool) *PublicGate {
	return &PublicGate{authority: authority, enabled: enabled}
}

// Recognize gives the outcome of authenticating a caller in the public API's terms.
func (g *PublicGate) Recognize(caller identity.Principal, hadToken bool, failure error) error {
	switch {
	case failure == nil && caller.IsAdmin():
		return nil
	case failure != nil && !fault.Is(failure, fault.Unauthenticated):
		return failure
	case !g.enabled:
		return identity.ErrPublicDisabled
	case !hadToken:
		return identity.ErrPublicTokenMissing
	case failure != nil:
		return identity.ErrPublicTokenInvalid
	default:
		return nil
	}
}

// Admit is to public use cases what Require is to the others. It needs a
// static or workspace token of the named workspace that holds the scope.
func (g *PublicGate) Admit(ctx context.Context, caller identity.Principal, workspaceID string, scope identity.Scopes) error {
	caller, err := g.authority.Current(ctx, caller)
	if err := g.Recognize(caller, true, err); err != nil {
		return err
	}
	if !caller.IsAdmin() {
		if err := g.authority.Running(ctx, caller.WorkspaceID); err != nil {
			return err
		}
	}
	switch workspaceID = stamp.Canonical(workspaceID); {
	case !g.enabled:
		return identity.ErrPublicDisabled
	case !caller.IsOutsider():
		return identity.ErrPublicTokenInvalid.Saying("This needs a static or workspace token; events and webhooks also take an admin's")
	case workspaceID != "" && workspaceID != caller.WorkspaceID:
		return identity.ErrPublicWorkspace
	case !caller.Scopes().Has(scope):
		return identity.ErrPublicScope.Saying("The token lacks the scope %s", scope).Because(identity.MissingScopeError(scope.String()))
	case workspaceID == "":
		return fault.Field("workspaceId", "is required")
	default:
		return nil
	}
}

// AdmitOrAdmin is Admit for agent:command, and also lets in an admin of the workspace
// who holds adminScope, even while the public API is off. It returns the workspace's id.
func (g *PublicGate) AdmitOrAdmin(ctx context.Context, caller identity.Principal, workspaceID string, adminScope identity.Scopes) (string, error) {
	if !caller.IsAdmin() {
		return caller.WorkspaceID, g.Admit(ctx, caller, workspaceID, identity.AgentCommand)
	}
	caller, err := g.authority.Require(ctx, caller, adminScope)
	if err != nil {
		return "", err
	}
	if workspaceID = stamp.Canonical(workspaceID); workspaceID != "" && !caller.Sees(workspaceID) {
		return "", identity.ErrPublicWorkspace
	}
	found, err := g.authority.Workspace(ctx, caller, workspaceID)
	return found.ID, err
}
