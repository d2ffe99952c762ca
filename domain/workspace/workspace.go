// Package workspace models tenants. A workspace owns agents, rooms, proposals,
// events and webhooks, and sees nothing of any other.
package workspace

import (
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// DefaultID names the workspace that always exists. Its admins are the operators.
const DefaultID = "default"

const maxNameLength = 128

var (
	// ErrNotFound is also returned for a workspace that is deleted, or that the caller cannot see.
	ErrNotFound = fault.New(fault.NotFound, "WORKSPACE_NOT_FOUND", "Workspace not found")
	// ErrInUse refuses to delete a workspace that others depend on.
	ErrInUse = fault.New(fault.Conflict, "WORKSPACE_IN_USE", "The workspace has children; delete them first")
)

// Workspace is a tenant. A deleted one keeps its row, so its id is never reused.
type Workspace struct {
	ID        string
	Name      string
	Tier      int
	ParentID  string
	CreatedAt time.Time
	DeletedAt time.Time
}

// New returns a workspace with a fresh id. Without a tier it is in tier 1.
func New(name string, tier *int, parentID string) (Workspace, error) {
	w := Workspace{ID: stamp.NewID(), Name: strings.TrimSpace(name), Tier: 1, ParentID: stamp.Canonical(parentID), CreatedAt: stamp.Now()}
	if tier != nil {
		w.Tier = *tier
	}
	problems := fault.Fields{}
	problems.CheckText("name", w.Name, maxNameLength)
	problems.Check(w.Tier >= 0, "tier", "must not be negative")
	return w, problems.Err()
}

// Reaches reports whether the other workspace is this one, or its parent, child or sibling.
func (w Workspace) Reaches(other Workspace) bool {
	siblings := w.ParentID != "" && w.ParentID == other.ParentID
	return siblings || w.ID == other.ID || w.ParentID == other.ID || w.ID == other.ParentID
}

// Deleted reports whether the workspace was deleted.
func (w Workspace) Deleted() bool { return !w.DeletedAt.IsZero() }
