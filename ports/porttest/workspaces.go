package porttest

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

func testWorkspaces(t *testing.T, f fixture) {
	_, err := f.Workspaces.Get(t.Context(), workspace.DefaultID)
	require.NoError(t, err, "a new database holds the default workspace")
	_, err = f.Workspaces.Get(t.Context(), "missing")
	require.ErrorIs(t, err, workspace.ErrNotFound)

	created := f.newWorkspace(t)
	stored, err := f.Workspaces.Get(t.Context(), created.ID)
	require.NoError(t, err)
	assert.Equal(t, created, stored)
	assert.False(t, written(t, f, func(ctx context.Context) (bool, error) { return f.Workspaces.Create(ctx, created) }))

	var holders atomic.Int32
	f.race(t, 6, func(ctx context.Context, _ int) error {
		if err := f.Workspaces.Lock(ctx, created.ID); err != nil {
			return err
		}
		assert.EqualValues(t, 1, holders.Add(1), "two transactions hold one lock")
		defer holders.Add(-1)
		_, err := f.Workspaces.Get(ctx, created.ID)
		return err
	})

	deleted := workspace.Workspace{ID: "deleted", Name: "Deleted", CreatedAt: stamp.Now(), DeletedAt: stamp.Now()}
	written(t, f, func(ctx context.Context) (bool, error) { return f.Workspaces.Create(ctx, deleted) })
	for _, id := range []string{deleted.ID, "missing"} {
		require.ErrorIs(t, f.InTx(t.Context(), func(ctx context.Context) error { return f.Workspaces.Lock(ctx, id) }), workspace.ErrNotFound)
	}
}

func testKillSwitches(t *testing.T, f fixture) {
	for _, id := range []string{workspace.Everywhere, workspace.DefaultID} {
		stored, err := f.KillSwitches.Get(t.Context(), id)
		require.NoError(t, err)
		assert.Equal(t, workspace.KillSwitch{WorkspaceID: id}, stored)
		for _, stopped := range []bool{true, false, true} {
			put := workspace.KillSwitch{WorkspaceID: id, Stopped: stopped, ByOperator: stopped, ChangedBy: stamp.NewID(), ChangedAt: stamp.Now()}
			f.write(t, func(ctx context.Context) error { return f.KillSwitches.Put(ctx, put) })
			stored, err = f.KillSwitches.Get(t.Context(), id)
			require.NoError(t, err)
			assert.Equal(t, put, stored)
		}
	}
}
