package ports

import "context"

// OwnedRooms stores which rooms belong to an agent. Without it only admins create rooms.
type OwnedRooms interface {
	// Add records the owner, in the transaction that creates the room. Deleting the room removes the record.
	Add(ctx context.Context, roomID, agentID string) error
	// Owners returns the owner of each of the rooms that has one.
	Owners(ctx context.Context, roomIDs []string) (map[string]string, error)
	// Count returns how many rooms the agent owns.
	Count(ctx context.Context, agentID string) (int, error)
	// Allowed reports whether the workspace's agents may create rooms, as they may until SetAllowed says otherwise.
	Allowed(ctx context.Context, workspaceID string) (bool, error)
	SetAllowed(ctx context.Context, workspaceID string, allowed bool) error
}
