package ports

import (
	"context"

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
}

// KillSwitches stores the state of each kill switch.
type KillSwitches interface {
	// Get returns a switch that lets agents run if none was ever stored.
	Get(ctx context.Context, workspaceID string) (workspace.KillSwitch, error)
	// Put stores or replaces the switch.
	Put(ctx context.Context, s workspace.KillSwitch) error
}
