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

// CreateSecret gives an active agent an OAuth client secret. It needs
// agents:write, an admin for another agent, and admin:write for an admin.
func (s *Service) CreateSecret(ctx context.Context, caller identity.Principal, agentRef string, expiresAt time.Time) (Issued, error) {
	issued := Issued{Secret: identity.NewClientSecret()}
	err := s.changeSecret(ctx, caller, agentRef, func(ctx context.Context, change *journal.Change, agent identity.Agent) (err error) {
		if err := checkCanHoldCredential(agent); err != nil {
			return err
		}
		issued.Credential, err = identity.NewCredential(identity.ClientSecret, agent.WorkspaceID, agent.ID, caller, expiresAt)
		if err != nil {
			return err
		}
		issued.Hash = identity.HashSecret(issued.Secret)
		return s.storeCredential(ctx, change, caller, issued.Credential)
	})
	return issued, err
}

// RotateSecret replaces a client secret, and leaves the tokens that it bought valid. It needs what CreateSecret needs.
func (s *Service) RotateSecret(ctx context.Context, caller identity.Principal, agentRef, credentialID string, rotation Rotation) (Issued, error) {
	issued := Issued{Secret: identity.NewClientSecret()}
	err := s.changeSecret(ctx, caller, agentRef, func(ctx context.Context, change *journal.Change, agent identity.Agent) error {
		old, err := s.credentialOf(ctx, agent, identity.ClientSecret, credentialID)
		if err != nil {
			return err
		}
		if issued.Credential, err = old.Rotate(issued.Secret, rotation.Grace, rotation.ExpiresAt); err != nil {
			return err
		}
		lifecycle.AuditCredential(change, caller, audit.CredentialRotated, old)
		change.Notify(ports.CredentialChanged, old.ID)
		return s.store.Credentials.Update(ctx, issued.Credential)
	})
	return issued, err
}

func (s *Service) changeSecret(
	ctx context.Context, caller identity.Principal, agentRef string, work func(context.Context, *journal.Change, identity.Agent) error,
) error {
	caller, err := s.authority.Require(ctx, caller, identity.AgentsWrite)
	if err != nil {
		return err
	}
	agent, err := s.selfOrGoverned(ctx, caller, agentRef)
	if err != nil {
		return err
	}
	return s.change(ctx, agent, func(ctx context.Context, change *journal.Change, agent identity.Agent) error {
		if err := needForAdmin(caller, agent.Role); err != nil {
			return err
		}
		return work(ctx, change, agent)
	})
}

// RevokeSecret revokes a client secret. It needs agents:write or admin:write, and an admin for another agent's.
func (s *Service) RevokeSecret(ctx context.Context, caller identity.Principal, agentRef, credentialID string) error {
	caller, err := s.revoker(ctx, caller)
	if err != nil {
		return err
	}
	agent, err := s.selfOrGoverned(ctx, caller, agentRef)
	if err != nil {
		return err
	}
	return s.revoke(ctx, caller, agent, identity.ClientSecret, credentialID)
}
