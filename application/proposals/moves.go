package proposals

import (
	"context"
	"encoding/json"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Propose makes a proposal in the named workspace, or the caller's. It needs proposals:write.
func (s *Service) Propose(ctx context.Context, caller identity.Principal, workspaceID string, content proposal.Content) (proposal.Proposal, error) {
	caller, err := s.authority.Require(ctx, caller, identity.ProposalsWrite)
	if err != nil {
		return proposal.Proposal{}, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return proposal.Proposal{}, err
	}
	p, err := proposal.New(home.ID, caller.AgentID, content, s.settings.TTL)
	if err != nil {
		return proposal.Proposal{}, err
	}
	return p, s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		return s.create(ctx, change, caller, p)
	})
}

// Validate attaches the caller's plan to a draft. It needs proposals:write.
func (s *Service) Validate(ctx context.Context, caller identity.Principal, id string, actions []json.RawMessage) (proposal.Proposal, error) {
	caller, found, err := s.find(ctx, caller, identity.ProposalsWrite, id)
	if err != nil {
		return proposal.Proposal{}, err
	}
	return s.move(ctx, caller, found.ID, func(p proposal.Proposal) (proposal.Proposal, error) {
		return p.Validate(caller.AgentID, actions, stamp.Now())
	})
}

// Approve approves a proposal whose content still fits the digest. It needs
// admin:write, and an admin who neither proposed nor planned it. A workspace may require a person in the console.
func (s *Service) Approve(ctx context.Context, caller identity.Principal, id, digest string) (proposal.Proposal, error) {
	caller, found, err := s.find(ctx, caller, identity.AdminWrite, id)
	if err != nil {
		return proposal.Proposal{}, err
	}
	if err := s.checkPersonPolicy(ctx, caller, found.WorkspaceID); err != nil {
		return proposal.Proposal{}, err
	}
	return s.move(ctx, caller, found.ID, func(p proposal.Proposal) (proposal.Proposal, error) {
		return p.Approve(caller.AgentID, digest, stamp.Now())
	})
}

func (s *Service) checkPersonPolicy(ctx context.Context, caller identity.Principal, workspaceID string) error {
	if s.store.People == nil || caller.Person && caller.Browser {
		return nil
	}
	required, err := s.store.People.RequiresPerson(ctx, workspaceID)
	if required {
		return identity.ErrForbidden.Saying("This workspace has requirePerson set: only an admin who is a person can approve, and only in the console")
	}
	return err
}

// Reject ends an undecided proposal. It needs admin:write, or the proposer with proposals:write.
func (s *Service) Reject(ctx context.Context, caller identity.Principal, id, reason string) (proposal.Proposal, error) {
	caller, found, err := s.find(ctx, caller, identity.ProposalsWrite|identity.AdminWrite, id)
	if err != nil {
		return proposal.Proposal{}, err
	}
	if found.ProposingAgent() != caller.AgentID {
		if !caller.IsAdmin() {
			return proposal.Proposal{}, identity.ErrForbidden.Saying("Only an admin or the proposer may reject a proposal")
		}
		if err := caller.Need(identity.AdminWrite); err != nil {
			return proposal.Proposal{}, err
		}
	}
	return s.move(ctx, caller, found.ID, func(p proposal.Proposal) (proposal.Proposal, error) {
		return p.Reject(caller.AgentID, reason, stamp.Now())
	})
}

// Apply claims an approved proposal, which succeeds once. It needs proposals:write,
// and the agent that planned or proposed it if there is one.
func (s *Service) Apply(ctx context.Context, caller identity.Principal, id string) (proposal.Proposal, error) {
	caller, found, err := s.find(ctx, caller, identity.ProposalsWrite, id)
	if err != nil {
		return proposal.Proposal{}, err
	}
	return s.move(ctx, caller, found.ID, func(p proposal.Proposal) (proposal.Proposal, error) {
		return p.Apply(caller.AgentID, stamp.Now())
	})
}
