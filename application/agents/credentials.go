package agents

import (
	"context"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Issued is a new credential with its secret, which is never available again.
type Issued struct {
	identity.Credential
	Secret string
}

// CredentialQuery selects among one agent's credentials.
type CredentialQuery struct {
	Kind identity.CredentialKind
	// Status, if set, keeps only the credentials that have it.
	Status identity.CredentialStatus
	Page   ports.Page
}

// Credentials returns a page of an agent's credentials, oldest first, and how
// many match. It needs agents:read, and an admin for another agent's.
func (s *Service) Credentials(ctx context.Context, caller identity.Principal, agentRef string, query CredentialQuery) ([]identity.Credential, int, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AgentsRead)
	if err != nil {
		return nil, 0, err
	}
	agent, err := s.authority.SelfOrManaged(ctx, caller, agentRef)
	if err != nil {
		return nil, 0, err
	}
	filter := ports.CredentialFilter{WorkspaceID: agent.WorkspaceID, AgentID: agent.ID, Kind: query.Kind}
	if query.Status != "" {
		filter.Revoked = new(query.Status == identity.CredentialRevoked)
		if !*filter.Revoked {
			filter.Expired = new(query.Status == identity.CredentialExpired)
		}
	}
	credentials, total, err := s.store.Credentials.List(ctx, filter, query.Page)
	if err != nil {
		return nil, 0, err
	}
	s.authority.AddRecentUse(credentials)
	return credentials, total, s.authority.AddLimits(ctx, credentials)
}

// credentialWork changes one of the agent's credentials. widest is the most that a secret which it reveals may allow.
type credentialWork func(ctx context.Context, change *journal.Change, agent identity.Agent, widest identity.Scopes) error

// changeCredential is change for a caller that must still be allowed to manage credentials.
func (s *Service) changeCredential(ctx context.Context, caller identity.Principal, agent identity.Agent, work credentialWork) error {
	return s.change(ctx, agent, func(ctx context.Context, change *journal.Change, agent identity.Agent) error {
		widest, err := s.authority.RequireCredentialManager(ctx, caller)
		if err != nil {
			return err
		}
		return work(ctx, change, agent, widest)
	})
}

func checkWithin(credential identity.Credential, widest identity.Scopes) error {
	if extra := credential.Scopes() &^ widest; extra != 0 {
		return identity.ErrForbidden.Saying("That credential is wider than the scope of this token's secret, which lacks %s", extra)
	}
	return nil
}

// credentialOf reads one of the agent's credentials of a kind.
func (s *Service) credentialOf(ctx context.Context, agent identity.Agent, kind identity.CredentialKind, id string) (identity.Credential, error) {
	if !stamp.IsID(id) {
		return identity.Credential{}, identity.ErrCredentialNotFound
	}
	credential, err := s.authority.Credential(ctx, stamp.Canonical(id))
	if err == nil && (credential.AgentID != agent.ID || credential.Kind != kind) {
		return identity.Credential{}, identity.ErrCredentialNotFound
	}
	return credential, err
}

// authorizeRevocation admits a caller to revoke a credential, which a kill switch does not prevent.
func (s *Service) authorizeRevocation(ctx context.Context, caller identity.Principal) (identity.Principal, error) {
	caller, err := s.authority.Current(ctx, caller)
	if err != nil {
		return caller, err
	}
	return caller, caller.Need(identity.AgentsWrite | identity.AdminWrite)
}

func (s *Service) revoke(ctx context.Context, caller identity.Principal, agent identity.Agent, kind identity.CredentialKind, id string) error {
	return s.change(ctx, agent, func(ctx context.Context, change *journal.Change, agent identity.Agent) error {
		if err := s.authority.RequireRevoker(ctx, caller); err != nil {
			return err
		}
		credential, err := s.credentialOf(ctx, agent, kind, id)
		if err != nil {
			return err
		}
		if credential.Revoked() {
			return identity.ErrCredentialRevoked
		}
		return lifecycle.Revoke(ctx, s.store, change, caller, credential)
	})
}
