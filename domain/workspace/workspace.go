// Package workspace models tenants. A workspace owns agents, rooms, proposals,
// events and webhooks, and sees nothing of any other.
package workspace

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// DefaultID names the workspace that always exists. Its admins are the operators.
const DefaultID = "default"

// ErrNotFound also stands for a workspace that is deleted or not the caller's.
var ErrNotFound = fault.New(fault.NotFound, "WORKSPACE_NOT_FOUND", "Workspace not found")

// Workspace is a tenant. A deleted one keeps its row, so its id is never reused.
type Workspace struct {
	ID        string
	Name      string
	Tier      int
	ParentID  string
	CreatedAt time.Time
	DeletedAt time.Time
}

// Deleted reports whether the workspace has ended.
func (w Workspace) Deleted() bool { return !w.DeletedAt.IsZero() }
