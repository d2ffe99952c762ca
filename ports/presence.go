package ports

import "context"

// Spot is an agent listening to a room. Without a RoomID, it is the agent having a socket at all.
type Spot struct {
	RoomID  string
	AgentID string
}

// Node is a running server, as the others see it.
type Node struct {
	ID string
	// Version grows with each of the node's reports, so one that stands still marks a dead node.
	Version int64
	// Base is the Version of its last whole report. Whoever has read less must read everything again.
	Base int64
}

// Presence is where each node tells the others which spots are taken on it.
type Presence interface {
	// Replace adds the node or forgets all that it had reported, and stores the spots as of the version.
	Replace(ctx context.Context, nodeID string, version int64, taken map[Spot]bool) error
	// Amend stores changes as of the version. It does nothing and reports
	// false if the node is unknown, or has reached that version already.
	Amend(ctx context.Context, nodeID string, version int64, taken map[Spot]bool) (bool, error)
	// Remove deletes a node and its spots, unless it has gone past the version.
	Remove(ctx context.Context, nodeID string, version int64) error
	// Nodes returns them all, in no order.
	Nodes(ctx context.Context) ([]Node, error)
	// Since returns the node's spots that were last reported after the version, and whether each is taken.
	Since(ctx context.Context, nodeID string, version int64) (map[Spot]bool, error)
}
