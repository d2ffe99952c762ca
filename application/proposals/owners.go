package proposals

import (
	"context"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
)

// Owner is a feature that makes proposals for things of its own, which then wait for the decision.
type Owner struct {
	// Follow is called in the transaction of every move, before the proposal is locked, so that
	// the owner can take its own locks first. It returns nil for a proposal that is not its own.
	Follow func(ctx context.Context, change *journal.Change, proposalID string) (Moved, error)
	// Withholds reports whether a proposal's actions are hidden from a caller who may read the rest.
	Withholds func(ctx context.Context, caller identity.Principal, p proposal.Proposal) (bool, error)
}

// Moved is given a proposal whose status has just changed, in the same transaction. An error undoes the move.
type Moved func(actor identity.Principal, p proposal.Proposal) error

// AddOwner registers an owner. Call it in the constructor of the feature's use cases.
func (s *Service) AddOwner(owner Owner) { *s.owners = append(*s.owners, owner) }

// Open makes an owner's proposal in the owner's transaction. It checks no permission, so no transport may offer it.
func (s *Service) Open(
	ctx context.Context, change *journal.Change, actor identity.Principal, workspaceID, proposerID string, content proposal.Content,
) (proposal.Proposal, error) {
	p, err := proposal.New(workspaceID, proposerID, content, s.settings.TTL)
	if err != nil {
		return proposal.Proposal{}, err
	}
	return p, s.create(ctx, change, actor, p)
}

// Settle moves an owner's proposal in the owner's transaction, and tells no owner. It checks no permission either.
func (s *Service) Settle(
	ctx context.Context, change *journal.Change, actor identity.Principal, id string, step func(proposal.Proposal) proposal.Proposal,
) (proposal.Proposal, error) {
	moved, _, err := s.moveIn(ctx, change, actor, id, func(p proposal.Proposal) (proposal.Proposal, error) { return step(p), nil })
	return moved, err
}

// followed returns what the proposal's owner does after a move, which is nothing if it has none.
func (s *Service) followed(ctx context.Context, change *journal.Change, id string) (Moved, error) {
	for _, owner := range *s.owners {
		if moved, err := owner.Follow(ctx, change, id); moved != nil || err != nil {
			return moved, err
		}
	}
	return func(identity.Principal, proposal.Proposal) error { return nil }, nil
}

// shownTo returns the proposal without its actions if an owner withholds them.
func (s *Service) shownTo(ctx context.Context, caller identity.Principal, p proposal.Proposal) (proposal.Proposal, error) {
	for _, owner := range *s.owners {
		if withheld, err := owner.Withholds(ctx, caller, p); withheld || err != nil {
			p.Actions = nil
			return p, err
		}
	}
	return p, nil
}
