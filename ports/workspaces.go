package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/workspace"
)

// Workspaces stores tenants. A new database holds the default one.
type Workspaces interface {
	// Create stores the workspace, or returns false if its id was ever used.
	Create(ctx context.Context, w workspace.Workspace) (bool, error)
	// Get returns the workspace even if it is deleted, or workspace.ErrNotFound.
	Get(ctx context.Context, id string) (workspace.Workspace, error)
	// Lock makes other calls of Lock on the workspace wait until the transaction
	// ends. A missing or deleted workspace is workspace.ErrNotFound.
	Lock(ctx context.Context, id string) error
	// List returns the workspaces that are not deleted, oldest first.
	List(ctx context.Context) ([]workspace.Workspace, error)
	// Children is List for the workspaces that have the parent.
	Children(ctx context.Context, parentID string) ([]workspace.Workspace, error)
	// Delete marks a locked workspace as deleted, drops its registration, and queues it to be emptied.
	Delete(ctx context.Context, deletion Deletion) error
	// LockDeletion returns a queued deletion, or false if there is none, and makes
	// other calls that would return it wait until the transaction ends.
	LockDeletion(ctx context.Context) (Deletion, bool, error)
	// FinishDeletion takes an emptied workspace off the queue.
	FinishDeletion(ctx context.Context, id string) error
}

// Deletion is a deleted workspace whose data is not all removed yet, and who deleted it.
type Deletion struct {
	WorkspaceID  string
	AgentID      string
	CredentialID string
}

// Registrations stores the outside agent of each workspace that has one.
type Registrations interface {
	// Find returns the registrations of those of the workspaces that have one, by workspace.
	Find(ctx context.Context, workspaceIDs []string) (map[string]workspace.Registration, error)
	// Put stores or replaces the registration.
	Put(ctx context.Context, r workspace.Registration) error
	// Beat records a heartbeat: it moves HeartbeatAt forward, if the workspace has a registration.
	Beat(ctx context.Context, workspaceID string, at time.Time) error
}

// KillSwitches stores the state of each kill switch.
type KillSwitches interface {
	// Get returns a switch that lets agents run if none was ever stored.
	Get(ctx context.Context, workspaceID string) (workspace.KillSwitch, error)
	// Put stores or replaces the switch.
	Put(ctx context.Context, s workspace.KillSwitch) error
}
