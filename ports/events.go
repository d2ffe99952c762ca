package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/event"
)

// EventLog stores the events of each workspace.
type EventLog interface {
	// Append stores the events, and sets each one's Seq to the next of its
	// workspace. Other appends there wait until the transaction ends, so a reader
	// that follows Seq never skips an event.
	Append(ctx context.Context, events []event.Event) error
	// Last returns the workspace's newest Seq, even if that event was pruned, or 0.
	Last(ctx context.Context, workspaceID string) (int64, error)
	// Get returns an event, and whether there is one.
	Get(ctx context.Context, id string) (event.Event, bool, error)
	// Read returns the events that the query selects, oldest first.
	Read(ctx context.Context, query EventQuery) ([]event.Event, error)
	// Prune deletes some events from before the time, but none that a stored
	// delivery carries, and reports whether more may be left.
	Prune(ctx context.Context, before time.Time) (more bool, err error)
}

// EventQuery selects up to Limit events of a workspace whose Seq is above After and at most Through.
type EventQuery struct {
	WorkspaceID string
	After       int64
	Through     int64
	Types       event.Filter
	Limit       int
}
