package porttest

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// OwnedRooms checks Storage.OwnedRooms. open must return a new, migrated, empty database.
func OwnedRooms(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	ada := f.newAgent(t, workspace.DefaultID, "ada")
	kept, deleted, plain := f.newRoom(t, ada.WorkspaceID, "kept"), f.newRoom(t, ada.WorkspaceID, "deleted"), f.newRoom(t, ada.WorkspaceID, "plain")
	f.write(t, func(ctx context.Context) error {
		return errors.Join(f.OwnedRooms.Add(ctx, kept.ID, ada.ID), f.OwnedRooms.Add(ctx, deleted.ID, ada.ID), f.Rooms.Delete(ctx, deleted.ID))
	})
	owners, err := f.OwnedRooms.Owners(t.Context(), []string{kept.ID, deleted.ID, plain.ID})
	require.NoError(t, err)
	assert.Equal(t, map[string]string{kept.ID: ada.ID}, owners)
	count, err := f.OwnedRooms.Count(t.Context(), ada.ID)
	require.NoError(t, err)
	assert.Equal(t, 1, count)

	other := f.newWorkspace(t)
	for _, want := range []bool{false, true} {
		f.write(t, func(ctx context.Context) error { return f.OwnedRooms.SetAllowed(ctx, other.ID, want) })
		for workspaceID, want := range map[string]bool{other.ID: want, workspace.DefaultID: true} {
			allowed, err := f.OwnedRooms.Allowed(t.Context(), workspaceID)
			require.NoError(t, err)
			assert.Equal(t, want, allowed)
		}
	}
}
