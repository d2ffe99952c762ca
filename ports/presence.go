package ports

import "context"

// Spot is one presence entry: an agent that listens to a room. With an empty
// RoomID, it means that the agent has an open socket.
type Spot struct {
	RoomID  string
	AgentID string
}

// Node is a running server, as the others see it.
type Node struct {
	ID string
	// Version grows with each of the node's reports. If it stops growing, the node is dead.
	Version int64
	// Base is the Version of the node's last full report. A reader whose version is lower must read all the node's spots again.
	Base int64
}

// Presence is how each node tells the others which agents are connected to it. In its
// maps, true ("taken") means present and false means gone.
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
