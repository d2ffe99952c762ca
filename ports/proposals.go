package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/proposal"
)

// ProposalFilter selects a workspace's proposals.
type ProposalFilter struct {
	WorkspaceID string
	// Statuses, if any, are matched as proposal.Proposal.At gives them for Now.
	Statuses []proposal.Status
	Now      time.Time
}

// Proposals stores proposals, and returns their JSON byte for byte.
type Proposals interface {
	Create(ctx context.Context, p proposal.Proposal) error
	// Get returns the proposal as it is stored, or proposal.ErrNotFound.
	Get(ctx context.Context, id string) (proposal.Proposal, error)
	// Lock is Get, and makes other calls of Lock on the proposal wait until the transaction ends.
	Lock(ctx context.Context, id string) (proposal.Proposal, error)
	Update(ctx context.Context, p proposal.Proposal) error
	// List returns a page, newest first, and the number of all that match.
	List(ctx context.Context, filter ProposalFilter, page Page) ([]proposal.Proposal, int, error)
	// Overdue returns the ids of up to limit proposals, in any workspace, that are stored as open and have expired by now.
	Overdue(ctx context.Context, now time.Time, limit int) ([]string, error)
}
