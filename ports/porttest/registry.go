package porttest

import (
	"context"
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

func testRegistrations(t *testing.T, f fixture) {
	w, other := f.newWorkspace(t), f.newWorkspace(t)
	r := workspace.Registration{WorkspaceID: w.ID, Card: json.RawMessage(`{"z": "\u0000 ?", "a": 1.10}`), HeartbeatAt: stamp.Now()}
	for _, r.URL = range []string{"https://first.test", awkwardText} {
		f.write(t, func(ctx context.Context) error { return f.Registrations.Put(ctx, r) })
	}
	r.HeartbeatAt = r.HeartbeatAt.Add(time.Minute)
	for _, at := range []time.Time{r.HeartbeatAt, r.HeartbeatAt.Add(-time.Second)} {
		for _, id := range []string{w.ID, other.ID} {
			f.write(t, func(ctx context.Context) error { return f.Registrations.Beat(ctx, id, at) })
		}
	}
	found, err := f.Registrations.Find(t.Context(), []string{w.ID, other.ID})
	require.NoError(t, err)
	assert.Equal(t, map[string]workspace.Registration{w.ID: r}, found)
}

func testWorkspaceDeletion(t *testing.T, f fixture) {
	parent := f.newWorkspace(t)
	child := workspace.Workspace{ID: stamp.NewID(), Name: "Child", ParentID: parent.ID, CreatedAt: stamp.Now()}
	written(t, f, func(ctx context.Context) (bool, error) { return f.Workspaces.Create(ctx, child) })
	f.write(t, func(ctx context.Context) error {
		return f.Registrations.Put(ctx, workspace.Registration{WorkspaceID: child.ID, URL: "u", Card: []byte("{}"), HeartbeatAt: stamp.Now()})
	})
	children, err := f.Workspaces.Children(t.Context(), parent.ID)
	require.NoError(t, err)
	assert.Equal(t, []workspace.Workspace{child}, children)

	deletion := ports.Deletion{WorkspaceID: child.ID, AgentID: stamp.NewID(), CredentialID: stamp.NewID()}
	f.write(t, func(ctx context.Context) error { return f.Workspaces.Delete(ctx, deletion) })
	stored, err := f.Workspaces.Get(t.Context(), child.ID)
	require.NoError(t, err)
	assert.True(t, stored.Deleted())
	all, err := f.Workspaces.List(t.Context())
	require.NoError(t, err)
	assert.Len(t, all, 2)
	assert.Contains(t, all, parent)
	registrations, err := f.Registrations.Find(t.Context(), []string{child.ID})
	require.NoError(t, err)
	assert.Empty(t, registrations)

	taken := make(chan ports.Deletion, 6)
	f.race(t, cap(taken), func(ctx context.Context, _ int) error {
		queued, found, err := f.Workspaces.LockDeletion(ctx)
		if !found {
			return err
		}
		taken <- queued
		return f.Workspaces.FinishDeletion(ctx, queued.WorkspaceID)
	})
	require.Len(t, taken, 1)
	assert.Equal(t, deletion, <-taken)
}
