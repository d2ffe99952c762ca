package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// Delegations stores the bounds of delegated tokens. A token whose record is not found does not work.
type Delegations interface {
	// Add stores a delegation from a stored credential.
	Add(ctx context.Context, delegation identity.Delegation) error
	// Get returns the delegation with its lists in order, or identity.ErrTokenNotFound.
	Get(ctx context.Context, id string) (identity.Delegation, error)
	// Prune deletes some of those that expired before the time, and reports whether there may be more.
	Prune(ctx context.Context, before time.Time) (more bool, err error)
}
