package proposals

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/ports"
)

// maxPageBytes bounds the content of a page that has more than one proposal.
const maxPageBytes = 2 << 20

// create stores and records a new proposal, unless its proposer has too many open.
func (s *Service) create(ctx context.Context, change *journal.Change, actor identity.Principal, p proposal.Proposal) error {
	if s.store.ProposalLimits != nil && s.settings.MaxOpen > 0 {
		open, err := s.store.ProposalLimits.CountOpen(ctx, p.WorkspaceID, p.ProposedBy, p.CreatedAt)
		if err != nil {
			return err
		}
		if open >= s.settings.MaxOpen {
			return proposal.ErrTooMany.Saying(
				"The proposer has its limit of %d open proposals (AGENTHUB_MAX_OPEN_PROPOSALS); one must be applied, be rejected or expire first", s.settings.MaxOpen)
		}
	}
	record(change, actor, audit.ProposalCreated, p)
	return s.store.Proposals.Create(ctx, p)
}

// fit lowers a page's limit until that many of the list's largest proposal fit, and keeps the page's number.
// Every page of the list then has the same limit, so a client that counts pages misses nothing.
func (s *Service) fit(ctx context.Context, filter ports.ProposalFilter, page ports.Page) (ports.Page, error) {
	if s.store.ProposalLimits == nil || page.Limit == 0 {
		return page, nil
	}
	largest, err := s.store.ProposalLimits.Largest(ctx, filter)
	limit := min(page.Limit, max(1, maxPageBytes/max(largest, 1)))
	return ports.Page{Offset: page.Offset / page.Limit * limit, Limit: limit}, err
}

func (s *Service) prune(ctx context.Context) (more bool, err error) {
	err = s.store.InTx(ctx, func(ctx context.Context) error {
		more, err = s.store.ProposalLimits.Prune(ctx, time.Now().Add(-s.settings.Retention))
		return err
	})
	return more, err
}
