package porttest

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/trust"
	"github.com/agenthub-go/agenthub/ports"
)

// Trusts checks the optional port of that name. open is as for Storage.
func Trusts(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	rules := map[string]trust.Trust{
		f.newTrustCredential(t): {Issuer: "https://issuer.example", Subject: "job", Audience: "hub"},
		f.newTrustCredential(t): {
			Issuer: "https://issuer.example/", Subject: awkwardText, Audience: awkwardText,
			Claims: map[string]string{"ref": "main", awkwardText: awkwardText}, Scopes: identity.MessagesRead | identity.TasksWrite,
		},
	}
	ids := []string{f.newTrustCredential(t)}
	for id, rule := range rules {
		require.Error(t, f.Trusts.Add(t.Context(), id, rule), "a write needs a transaction")
		f.write(t, func(ctx context.Context) error { return f.Trusts.Add(ctx, id, rule) })
		ids = append(ids, id)
	}
	found, err := f.Trusts.Find(t.Context(), ids)
	require.NoError(t, err)
	require.Equal(t, rules, found)
	found, err = f.Trusts.Find(t.Context(), nil)
	require.NoError(t, err)
	require.Empty(t, found)
}

// Delegations checks the optional port of that name. open is as for Storage.
func Delegations(t *testing.T, open func(t *testing.T) ports.Storage) {
	f, now := fixture{open(t)}, stamp.Now()
	expired := identity.Delegation{ID: stamp.NewID(), CredentialID: f.newTrustCredential(t), Actors: []string{"helper"}, ExpiresAt: now.Add(-time.Second)}
	live := identity.Delegation{
		ID: stamp.NewID(), CredentialID: expired.CredentialID, ParentIDs: []string{stamp.NewID(), expired.ID},
		Actors: []string{"planner", awkwardText}, RoomIDs: []string{stamp.NewID(), stamp.NewID()}, ExpiresAt: now,
	}
	requireStored := func(d identity.Delegation) {
		found, err := f.Delegations.Get(t.Context(), d.ID)
		require.NoError(t, err)
		require.Equal(t, d, found)
	}
	for _, d := range []identity.Delegation{expired, live} {
		require.Error(t, f.Delegations.Add(t.Context(), d), "a write needs a transaction")
		f.write(t, func(ctx context.Context) error { return f.Delegations.Add(ctx, d) })
		requireStored(d)
	}
	for more := true; more; {
		more = written(t, f, func(ctx context.Context) (bool, error) { return f.Delegations.Prune(ctx, now) })
	}
	requireStored(live)
	_, err := f.Delegations.Get(t.Context(), expired.ID)
	require.ErrorIs(t, err, identity.ErrTokenNotFound)
}

// newTrustCredential also checks that Credentials keeps a kind which was not there at the release.
func (f fixture) newTrustCredential(t *testing.T) string {
	agent := f.newAgent(t, f.newWorkspace(t).ID, "ada")
	credential, err := identity.NewCredential(identity.WorkloadTrust, agent.WorkspaceID, agent.ID, identity.Principal{}, time.Time{})
	require.NoError(t, err)
	written(t, f, func(ctx context.Context) (bool, error) { return f.Credentials.Create(ctx, credential) })
	stored, err := f.Credentials.Get(t.Context(), credential.ID)
	require.NoError(t, err)
	require.Equal(t, identity.WorkloadTrust, stored.Kind)
	return credential.ID
}
