package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/event"
)

// EventLog stores the events of each workspace.
type EventLog interface {
	// Append stores the events, and sets each one's Seq to the next of its
	// workspace. Other appends there wait until the transaction ends, so a reader
	// that follows Seq never skips an event.
	Append(ctx context.Context, events []event.Event) error
}
