package ports

import (
	"context"
	"time"
)

// ProposalLimits keeps proposals from growing without bound.
type ProposalLimits interface {
	// CountOpen returns how many of a proposer's proposals in the workspace are open at the time. It makes
	// other calls for that workspace wait until the transaction ends, so that racing ones cannot pass a cap together.
	CountOpen(ctx context.Context, workspaceID, proposedBy string, now time.Time) (int, error)
	// Largest returns the bytes of intent, context, actions and reason in the largest matching proposal, or 0.
	Largest(ctx context.Context, filter ProposalFilter) (int, error)
	// Prune deletes some proposals whose stored status is final and dates from before the time, and reports whether more may be left.
	Prune(ctx context.Context, before time.Time) (more bool, err error)
}
