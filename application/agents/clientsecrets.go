package agents

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Rotation says how a secret is replaced.
type Rotation struct {
	// Grace is how much longer the old secret works.
	Grace time.Duration
	// ExpiresAt, unless zero, is the credential's new expiry.
	ExpiresAt time.Time
}

// NewSecret describes a client secret to create.
type NewSecret struct {
	// Scope, unless nil, is a space-separated list of the most that the secret's tokens may have.
	Scope *string
	// ExpiresAt is zero for never.
	ExpiresAt time.Time
}

// CreateSecret is CreateScopedSecret without a scope.
func (s *Service) CreateSecret(ctx context.Context, caller identity.Principal, agentRef string, expiresAt time.Time) (Issued, error) {
	return s.CreateScopedSecret(ctx, caller, agentRef, NewSecret{ExpiresAt: expiresAt})
}

// CreateScopedSecret gives an active agent an OAuth client secret. It needs agents:write, an admin for another
// agent, and admin:write for an admin. If the caller's own secret has a scope, the new one has that or less.
func (s *Service) CreateScopedSecret(ctx context.Context, caller identity.Principal, agentRef string, wanted NewSecret) (Issued, error) {
	issued := Issued{Secret: identity.NewClientSecret()}
	err := s.changeSecret(ctx, caller, agentRef, func(ctx context.Context, change *journal.Change, agent identity.Agent, widest identity.Scopes) (err error) {
		if err := lifecycle.CheckCanHoldCredential(agent); err != nil {
			return err
		}
		issued.Credential, err = identity.NewCredential(identity.ClientSecret, agent.WorkspaceID, agent.ID, caller, wanted.ExpiresAt)
		if err != nil {
			return err
		}
		issued.Hash = identity.HashSecret(issued.Secret)
		if wanted.Scope != nil {
			scopes, err := identity.ParseSecretScope(*wanted.Scope, agent.Role)
			if err != nil {
				return err
			}
			issued.Credential = issued.WithScopes(scopes)
		} else if widest != identity.AdminScopes {
			issued.Credential = issued.WithScopes(widest)
		}
		if err := checkWithin(issued.Credential, widest); err != nil {
			return err
		}
		if err := s.storeCredential(ctx, change, caller, issued.Credential); err != nil || !issued.Scoped() {
			return err
		}
		return s.authority.StoreLimits(ctx, issued.Credential)
	})
	return issued, err
}

// RotateSecret replaces a client secret, and leaves its scope as it is and its tokens
// valid. It needs what CreateScopedSecret needs, and refuses a secret wider than the caller's.
func (s *Service) RotateSecret(ctx context.Context, caller identity.Principal, agentRef, credentialID string, rotation Rotation) (Issued, error) {
	issued := Issued{Secret: identity.NewClientSecret()}
	err := s.changeSecret(ctx, caller, agentRef, func(ctx context.Context, change *journal.Change, agent identity.Agent, widest identity.Scopes) error {
		old, err := s.credentialOf(ctx, agent, identity.ClientSecret, credentialID)
		if err != nil {
			return err
		}
		if err := checkWithin(old, widest); err != nil {
			return err
		}
		if issued.Credential, err = old.Rotate(issued.Secret, rotation.Grace, rotation.ExpiresAt); err != nil {
			return err
		}
		issued.Limits.RotatedBy = caller.JWT.ID
		lifecycle.AuditCredential(change, caller, audit.CredentialRotated, old)
		change.Notify(ports.CredentialChanged, old.ID)
		if err := s.store.Credentials.Update(ctx, issued.Credential); err != nil {
			return err
		}
		return s.authority.StoreLimits(ctx, issued.Credential)
	})
	return issued, err
}

func (s *Service) changeSecret(ctx context.Context, caller identity.Principal, agentRef string, work credentialWork) error {
	caller, err := s.authority.Require(ctx, caller, identity.AgentsWrite)
	if err != nil {
		return err
	}
	agent, err := s.authority.SelfOrManaged(ctx, caller, agentRef)
	if err != nil {
		return err
	}
	return s.changeCredential(ctx, caller, agent, func(ctx context.Context, change *journal.Change, agent identity.Agent, widest identity.Scopes) error {
		if err := requireScopeForAdmin(caller, agent.Role); err != nil {
			return err
		}
		return work(ctx, change, agent, widest)
	})
}

// RevokeSecret revokes a client secret. It needs agents:write or admin:write, and an admin for another agent's.
func (s *Service) RevokeSecret(ctx context.Context, caller identity.Principal, agentRef, credentialID string) error {
	caller, err := s.authorizeRevocation(ctx, caller)
	if err != nil {
		return err
	}
	agent, err := s.authority.SelfOrManaged(ctx, caller, agentRef)
	if err != nil {
		return err
	}
	return s.revoke(ctx, caller, agent, identity.ClientSecret, credentialID)
}
