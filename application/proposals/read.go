package proposals

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/longpoll"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// List returns a page of the named workspace's proposals, or the caller's, newest
// first, and how many there are. With statuses it lists only those. It needs proposals:read.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, workspaceID string, statuses []proposal.Status, page ports.Page,
) ([]proposal.Proposal, int, error) {
	caller, filter, err := s.filter(ctx, caller, workspaceID, statuses)
	if err != nil {
		return nil, 0, err
	}
	return s.list(ctx, caller, filter, page)
}

// Listing is a page of proposals, how many there are in all, and which page it is.
type Listing struct {
	Proposals []proposal.Proposal
	Total     int
	Page      ports.Page
}

// ListBounded is List for an answer that carries whole proposals. It lowers the page's limit if the list has large ones.
func (s *Service) ListBounded(
	ctx context.Context, caller identity.Principal, workspaceID string, statuses []proposal.Status, page ports.Page,
) (Listing, error) {
	caller, filter, err := s.filter(ctx, caller, workspaceID, statuses)
	if err != nil {
		return Listing{}, err
	}
	if page, err = s.fit(ctx, filter, page); err != nil {
		return Listing{}, err
	}
	list, total, err := s.list(ctx, caller, filter, page)
	return Listing{Proposals: list, Total: total, Page: page}, err
}

// filter authorizes a listing.
func (s *Service) filter(
	ctx context.Context, caller identity.Principal, workspaceID string, statuses []proposal.Status,
) (identity.Principal, ports.ProposalFilter, error) {
	caller, err := s.authority.Require(ctx, caller, identity.ProposalsRead)
	if err != nil {
		return caller, ports.ProposalFilter{}, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err == nil && slices.ContainsFunc(statuses, func(status proposal.Status) bool { return !slices.Contains(proposal.Statuses(), status) }) {
		err = fault.Field("status", "must be one of: DRAFT, VALIDATED, APPROVED, APPLIED, REJECTED, EXPIRED")
	}
	return caller, ports.ProposalFilter{WorkspaceID: home.ID, Statuses: statuses, Now: stamp.Now()}, err
}

func (s *Service) list(ctx context.Context, caller identity.Principal, filter ports.ProposalFilter, page ports.Page) ([]proposal.Proposal, int, error) {
	list, total, err := s.store.Proposals.List(ctx, filter, page)
	for i := 0; err == nil && i < len(list); i++ {
		list[i], err = s.shownTo(ctx, caller, list[i].At(filter.Now))
	}
	return list, total, err
}

// Get returns a proposal, waiting up to a minute for it to be decided or to
// expire. It stops waiting when the context ends. It needs proposals:read.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id string, wait time.Duration) (proposal.Proposal, error) {
	ctx, stop := s.authority.While(ctx, caller, identity.ProposalsRead)
	defer stop()
	return s.awaitDecision(ctx, wait, func(ctx context.Context) (proposal.Proposal, error) {
		_, p, err := s.find(ctx, caller, identity.ProposalsRead, id)
		return p, err
	})
}

// awaitDecision repeats read, which checks the caller each time, until the proposal is decided or the time is up.
func (s *Service) awaitDecision(
	ctx context.Context, wait time.Duration, read func(context.Context) (proposal.Proposal, error),
) (proposal.Proposal, error) {
	p, err := read(context.WithoutCancel(ctx))
	if err == nil {
		err = longpoll.Check(wait)
	}
	if err != nil || wait == 0 || !p.Status.Undecided() {
		return p, err
	}
	ctx, cancel := context.WithTimeout(ctx, min(longpoll.Bound(wait), time.Until(p.ExpiresAt)))
	defer cancel()
	err = s.journal.Await(ctx, p.WorkspaceID, func(ctx context.Context) (bool, error) {
		p, err = read(ctx)
		return !p.Status.Undecided(), err
	})
	return p, err
}

// find authorizes the caller, and returns it with a proposal that it may see, as that stands now.
func (s *Service) find(
	ctx context.Context, caller identity.Principal, anyOf identity.Scopes, id string,
) (identity.Principal, proposal.Proposal, error) {
	caller, err := s.authority.Require(ctx, caller, anyOf)
	if err != nil {
		return caller, proposal.Proposal{}, err
	}
	p, err := s.visible(ctx, caller, id)
	return caller, p, err
}

func (s *Service) visible(ctx context.Context, caller identity.Principal, id string) (proposal.Proposal, error) {
	p, err := s.store.Proposals.Get(ctx, stamp.Canonical(id))
	if err == nil {
		_, err = s.authority.Workspace(ctx, caller, p.WorkspaceID)
	}
	if errors.Is(err, workspace.ErrNotFound) {
		return proposal.Proposal{}, proposal.ErrNotFound
	}
	if err != nil {
		return proposal.Proposal{}, err
	}
	return s.shownTo(ctx, caller, p.At(stamp.Now()))
}
