package porttest

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// MasterKey checks Storage.MasterKey. open must return a new, migrated, empty database.
func MasterKey(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	key := identity.SigningKey{ID: "key", Algorithm: identity.ES256, Sealed: []byte("\x00key"), CreatedAt: stamp.Now()}
	hook := webhook.Webhook{ID: stamp.NewID(), WorkspaceID: workspace.DefaultID, URL: "https://example.com", SealedSecret: []byte("\x00hook"), CreatedAt: stamp.Now()}
	fingerprint := func() string {
		return written(t, f, func(ctx context.Context) (string, error) { return f.Facts.Establish(ctx, "master key", "old") })
	}
	f.write(t, func(ctx context.Context) error {
		return errors.Join(f.SigningKeys.Put(ctx, key), f.Webhooks.Create(ctx, hook))
	})
	require.Equal(t, "old", fingerprint())

	refusal := errors.New("it does not open")
	require.ErrorIs(t, f.InTx(t.Context(), func(ctx context.Context) error {
		return f.MasterKey.Rotate(ctx, "new", []byte("earlier"), func([]byte, string) ([]byte, error) { return nil, refusal })
	}), refusal)
	earlier, err := f.MasterKey.EarlierKeys(t.Context())
	require.NoError(t, err)
	assert.Empty(t, earlier)
	assert.Equal(t, "old", fingerprint())

	f.write(t, func(ctx context.Context) error {
		return f.MasterKey.Rotate(ctx, "new", []byte("\x00\xff"), func(sealed []byte, label string) ([]byte, error) { return append(sealed, label...), nil })
	})
	assert.Equal(t, "new", fingerprint())
	earlier, err = f.MasterKey.EarlierKeys(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []byte("\x00\xff"), earlier)
	keys, err := f.SigningKeys.List(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []byte("\x00keykey"), keys[0].Sealed)
	stored, err := f.Webhooks.Get(t.Context(), hook.ID)
	require.NoError(t, err)
	assert.Equal(t, []byte("\x00hook"+hook.ID), stored.SealedSecret)
}
