package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/grant"
)

// Grants stores browser grants and the clients that registered for them. A lookup of a grant that finds nothing returns grant.ErrNotFound.
type Grants interface {
	// Put stores or replaces the grant of a stored credential.
	Put(ctx context.Context, g grant.Grant) error
	Get(ctx context.Context, id string) (grant.Grant, error)
	ByCode(ctx context.Context, codeHash string) (grant.Grant, error)
	ByFamily(ctx context.Context, familyHash string) (grant.Grant, error)
	// Of returns the grants that have the id as their AgentID or PersonID, oldest first.
	Of(ctx context.Context, agentID string) ([]grant.Grant, error)
	// Delete does nothing for an unknown id.
	Delete(ctx context.Context, id string) error

	// PutClient stores or replaces the client.
	PutClient(ctx context.Context, client grant.Client) error
	// Client returns the client or grant.ErrClientNotFound.
	Client(ctx context.Context, id string) (grant.Client, error)
	// TrimClients deletes the clients that were never used, but for the keep that expire last.
	TrimClients(ctx context.Context, keep int) error

	// Prune deletes the grants and the clients that expired before the time.
	Prune(ctx context.Context, before time.Time) error
}
