package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/audit"
)

// AuditLog stores audit events.
type AuditLog interface {
	// Append stores the events, giving each a Position.
	Append(ctx context.Context, events []audit.Event) error
	// Get returns the event or audit.ErrEventNotFound.
	Get(ctx context.Context, id string) (audit.Event, error)
	// List returns a page of the matching events, newest first, and how many match.
	List(ctx context.Context, filter AuditFilter, page Page) ([]audit.Event, int, error)
	// Between returns up to limit events above after and up to last, by Position.
	Between(ctx context.Context, after, last int64, limit int) ([]audit.Event, error)
}

// AuditFilter selects events of one workspace. An empty part matches any; From and To are inclusive.
type AuditFilter struct {
	WorkspaceID string
	AgentID     string
	Action      audit.Action
	Outcome     audit.Outcome
	From, To    time.Time
}

// AuditChain stores the seals over an AuditLog.
type AuditChain interface {
	// Unsealed returns up to limit events above a position, in order. It leaves no gaps: no event with a lower
	// position than the last one returned can commit later. Call it outside a transaction.
	Unsealed(ctx context.Context, after int64, limit int) ([]audit.Link, error)
	// Add stores the seal, or returns false if another node has stored one of its Number.
	Add(ctx context.Context, seal audit.Seal) (bool, error)
	// Last returns the newest seal, or the zero Seal.
	Last(ctx context.Context) (audit.Seal, error)
	// After returns up to limit seals above a number, in order.
	After(ctx context.Context, number int64, limit int) ([]audit.Seal, error)
	// Prune stores the seal's Pruned mark, and deletes its events and all earlier events and seals.
	Prune(ctx context.Context, seal audit.Seal) error
}

// AuditForwarding stores which events an AuditSink has received, and which node sends them.
type AuditForwarding interface {
	// Position returns the position of the last event that the sink accepted, or 0.
	Position(ctx context.Context) (int64, error)
	// Hold takes or renews the lease on forwarding for the holder until the given time, and moves the position
	// forward to at least taken. It returns false while another holder has the lease.
	Hold(ctx context.Context, holder string, until time.Time, taken int64) (bool, error)
}

// AuditSink receives a copy of every sealed event, in order, for example to pass it to a log collector.
type AuditSink interface {
	// Write returns nil once the events are stored. After an error or a crash it is called with them again. No
	// request waits for it, and no event is pruned before the sink has accepted it.
	Write(ctx context.Context, events []audit.Event) error
}
