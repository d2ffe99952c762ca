package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// RateLimits holds the limits of the few agents that have their own.
type RateLimits interface {
	// Put replaces an agent's limits. The zero value removes them.
	Put(ctx context.Context, agentID string, limits identity.RateLimits) error
	// Get returns the zero value for an agent that has none.
	Get(ctx context.Context, agentID string) (identity.RateLimits, error)
	// All returns every agent's, by its id.
	All(ctx context.Context) (map[string]identity.RateLimits, error)
}
