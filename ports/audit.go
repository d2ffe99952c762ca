package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/audit"
)

// AuditLog stores audit events.
type AuditLog interface {
	// Append stores the events, giving each a Position.
	Append(ctx context.Context, events []audit.Event) error
}
