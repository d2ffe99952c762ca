package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/lock"
)

// LockFilter selects the locks of a workspace by the fields that are set.
type LockFilter struct {
	WorkspaceID string
	ID          string
	Namespace   string
	HolderID    string
	Key         string
	// Stems keeps the locks that have a stem which begins with one of these, or with which one of these begins.
	Stems      []string
	AfterFence int64
	Limit      int
}

// Locks stores locks on paths. A lock is live until the database's clock reaches its ExpiresAt.
type Locks interface {
	// Serialize makes other calls of Serialize on the workspace wait until the
	// transaction ends, and then returns the database's time.
	Serialize(ctx context.Context, workspaceID string) (time.Time, error)
	// NextFence returns a number above all that it has returned for the workspace in a transaction that committed.
	NextFence(ctx context.Context, workspaceID string) (int64, error)
	Create(ctx context.Context, l lock.Lock) error
	// WorkspaceOf returns the workspace of a stored lock, or lock.ErrNotFound.
	WorkspaceOf(ctx context.Context, id string) (string, error)
	// List returns the live locks that match, by rising fence.
	List(ctx context.Context, filter LockFilter) ([]lock.Lock, error)
	// Count returns how many live locks an agent holds.
	Count(ctx context.Context, holderID string) (int, error)
	// Renew stores the lock's TTL and ExpiresAt.
	Renew(ctx context.Context, l lock.Lock) error
	// Delete removes a lock, if it is there.
	Delete(ctx context.Context, id string) error
	// Prune deletes some locks that expired a minute or more ago, and reports whether more may be left.
	Prune(ctx context.Context) (more bool, err error)
}
