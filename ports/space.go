package ports

import "context"

// Space tells whether a store's disk is full. Without it a node stays ready as long as it can read.
type Space interface {
	// Check returns nil, at no cost, unless a write has failed for lack of space. From then on it tries a write of
	// its own, which leaves nothing behind, and returns why that fails. Call it outside a transaction.
	Check(ctx context.Context) error
}
