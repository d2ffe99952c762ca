package porttest

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// RateLimits checks the optional port of that name. open is as for Storage.
func RateLimits(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	workspaceID := f.newWorkspace(t).ID
	ada, bob := f.newAgent(t, workspaceID, "ada").ID, f.newAgent(t, workspaceID, "bob").ID
	require.Error(t, f.RateLimits.Put(t.Context(), ada, identity.RateLimits{Unlimited: true}), "a write needs a transaction")
	bobs := identity.RateLimits{MaxSockets: 7}
	f.write(t, func(ctx context.Context) error { return f.RateLimits.Put(ctx, bob, bobs) })

	rolledBack := errors.New("rolled back")
	for _, limits := range []identity.RateLimits{{Unlimited: true}, {RequestsPerMinute: 1, SocketEventsPerSecond: 2, MaxSockets: 3}, {}, {}} {
		f.write(t, func(ctx context.Context) error { return f.RateLimits.Put(ctx, ada, limits) })
		require.ErrorIs(t, f.InTx(t.Context(), func(ctx context.Context) error {
			return errors.Join(f.RateLimits.Put(ctx, ada, bobs), rolledBack)
		}), rolledBack)

		stored, err := f.RateLimits.Get(t.Context(), ada)
		require.NoError(t, err)
		require.Equal(t, limits, stored)
		want := map[string]identity.RateLimits{bob: bobs}
		if limits != (identity.RateLimits{}) {
			want[ada] = limits
		}
		all, err := f.RateLimits.All(t.Context())
		require.NoError(t, err)
		require.Equal(t, want, all)
	}
}
