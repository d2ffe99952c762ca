package journal

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Cleanup is what a feature does when something that it depends on ends. Each part is optional, and
// runs inside the transaction that ends the thing, with the actor already authorized.
type Cleanup struct {
	// WorkspaceDeleted is for the little that cannot wait for EmptyWorkspace.
	WorkspaceDeleted func(ctx context.Context, change *Change, actor identity.Principal, workspaceID string) error
	// EmptyWorkspace removes a few hundred of a deleted workspace's things, and returns how many
	// it found. It is called again, in a new transaction, until it finds none.
	EmptyWorkspace func(ctx context.Context, change *Change, actor identity.Principal, workspaceID string) (found int, err error)
	// AgentStopped is called with an agent that has just been suspended or decommissioned.
	AgentStopped func(ctx context.Context, change *Change, actor identity.Principal, agent identity.Agent) error
	// RoomDeleted is called before the room is removed.
	RoomDeleted func(ctx context.Context, change *Change, actor identity.Principal, room messaging.Room) error
}

// AddCleanup registers a feature's clean-up. Call it in the constructor of the feature's use cases.
func (j *Journal) AddCleanup(cleanup Cleanup) { j.cleanups = append(j.cleanups, cleanup) }

// WorkspaceDeleted runs every Cleanup.WorkspaceDeleted.
func (c *Change) WorkspaceDeleted(ctx context.Context, actor identity.Principal, workspaceID string) (err error) {
	for _, cleanup := range c.cleanups {
		if err == nil && cleanup.WorkspaceDeleted != nil {
			err = cleanup.WorkspaceDeleted(ctx, c, actor, workspaceID)
		}
	}
	return err
}

// EmptyWorkspace runs each Cleanup.EmptyWorkspace until one finds something.
func (c *Change) EmptyWorkspace(ctx context.Context, actor identity.Principal, workspaceID string) (found int, err error) {
	for _, cleanup := range c.cleanups {
		if err == nil && found == 0 && cleanup.EmptyWorkspace != nil {
			found, err = cleanup.EmptyWorkspace(ctx, c, actor, workspaceID)
		}
	}
	return found, err
}

// AgentStopped runs every Cleanup.AgentStopped.
func (c *Change) AgentStopped(ctx context.Context, actor identity.Principal, agent identity.Agent) (err error) {
	for _, cleanup := range c.cleanups {
		if err == nil && cleanup.AgentStopped != nil {
			err = cleanup.AgentStopped(ctx, c, actor, agent)
		}
	}
	return err
}

// RoomDeleted runs every Cleanup.RoomDeleted.
func (c *Change) RoomDeleted(ctx context.Context, actor identity.Principal, room messaging.Room) (err error) {
	for _, cleanup := range c.cleanups {
		if err == nil && cleanup.RoomDeleted != nil {
			err = cleanup.RoomDeleted(ctx, c, actor, room)
		}
	}
	return err
}
