package porttest

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// CredentialLimits checks the optional port of that name. open is as for Storage.
func CredentialLimits(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	agent := f.newAgent(t, f.newWorkspace(t).ID, "ada")
	secret, err := identity.NewCredential(identity.ClientSecret, agent.WorkspaceID, agent.ID, identity.Principal{}, time.Time{})
	require.NoError(t, err)
	written(t, f, func(ctx context.Context) (bool, error) { return f.Credentials.Create(ctx, secret) })
	stored := func() map[string]identity.Limits {
		found, err := f.CredentialLimits.Find(t.Context(), []string{stamp.NewID(), secret.ID})
		require.NoError(t, err)
		return found
	}
	require.Empty(t, stored())
	require.Error(t, f.CredentialLimits.Put(t.Context(), secret.ID, identity.Limits{}), "a write needs a transaction")

	first := identity.Limits{Scopes: identity.MessagesRead | identity.AdminWrite, RotatedBy: stamp.NewID(), FirstValidGeneration: 3}
	for _, limits := range []identity.Limits{{RotatedBy: stamp.NewID()}, first} {
		f.write(t, func(ctx context.Context) error { return f.CredentialLimits.Put(ctx, secret.ID, limits) })
		require.Equal(t, map[string]identity.Limits{secret.ID: limits}, stored())
	}

	rolledBack := errors.New("rolled back")
	require.ErrorIs(t, f.InTx(t.Context(), func(ctx context.Context) error {
		return errors.Join(f.CredentialLimits.Put(ctx, secret.ID, identity.Limits{}), rolledBack)
	}), rolledBack)
	require.Equal(t, first, stored()[secret.ID])

	none, err := f.CredentialLimits.Find(t.Context(), nil)
	require.NoError(t, err)
	require.Empty(t, none)
}
