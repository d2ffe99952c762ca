package porttest

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

func testCredentials(t *testing.T, f fixture) {
	home, now := workspace.DefaultID, stamp.Now()
	agent := f.newAgent(t, home, "owner")
	create := func(c identity.Credential) (identity.Credential, bool) {
		c.ID, c.WorkspaceID, c.CreatedAt = stamp.NewID(), home, now
		return c, written(t, f, func(ctx context.Context) (bool, error) { return f.Credentials.Create(ctx, c) })
	}
	token, _ := create(identity.Credential{
		Kind: identity.APIToken, AgentID: agent.ID, Prefix: "prefix", Hash: "slow", QuickCheck: "quick",
		Grant: identity.Grant{Narrowed: true, Write: new(false)}, CreatedBy: agent.ID, ExpiresAt: now.Add(-time.Hour),
	})
	secret, _ := create(identity.Credential{Kind: identity.ClientSecret, AgentID: agent.ID, Hash: "old"})
	shared, created := create(identity.Credential{Kind: identity.WorkspaceToken, Prefix: "prefix", Hash: "shared"})
	assert.True(t, created, "only API tokens need a prefix of their own")
	_, created = create(identity.Credential{Kind: identity.APIToken, AgentID: agent.ID, Prefix: "prefix", Hash: "other"})
	assert.False(t, created)

	for _, usedAt := range []time.Time{now, now.Add(-time.Minute)} {
		f.write(t, func(ctx context.Context) error {
			return f.Credentials.Touch(ctx, map[string]time.Time{secret.ID: usedAt})
		})
	}
	secret.Hash, secret.PreviousHash, secret.PreviousUntil, secret.Generation, secret.RevokedAt = "new", "old", now, 1, now
	f.write(t, func(ctx context.Context) error { return f.Credentials.Update(ctx, secret) })
	secret.LastUsedAt = now // neither the earlier touch nor the update moved it back

	for _, lookup := range []struct {
		find func(context.Context, string) (identity.Credential, error)
		key  string
		want identity.Credential
	}{
		{f.Credentials.Get, shared.ID, shared}, {f.Credentials.ByPrefix, "prefix", token},
		{f.Credentials.ByHash, "new", secret}, {f.Credentials.ByHash, "old", secret},
	} {
		found, err := lookup.find(t.Context(), lookup.key)
		require.NoError(t, err)
		assert.Equal(t, lookup.want, found)
		_, err = lookup.find(t.Context(), awkwardText)
		require.ErrorIs(t, err, identity.ErrCredentialNotFound)
	}

	for filter, want := range map[ports.CredentialFilter][]identity.Credential{
		{WorkspaceID: home}:                                {token, secret, shared},
		{WorkspaceID: home, AgentID: agent.ID}:             {token, secret},
		{WorkspaceID: home, Kind: identity.WorkspaceToken}: {shared},
		{WorkspaceID: home, Revoked: new(true)}:            {secret},
		{WorkspaceID: home, Expired: new(false)}:           {secret, shared},
		{WorkspaceID: "other"}:                             {},
	} {
		listed, total, err := f.Credentials.List(t.Context(), filter, ports.Page{})
		require.NoError(t, err)
		assert.Equal(t, want, listed, "%+v", filter)
		assert.Equal(t, len(want), total)
	}
}

func testRevocations(t *testing.T, f fixture) {
	now := time.Now()
	add := func(id string, until time.Time) bool {
		return written(t, f, func(ctx context.Context) (bool, error) { return f.Revocations.Add(ctx, id, until) })
	}
	assert.True(t, add("expired", now.Add(-time.Second)))
	assert.True(t, add("needed", now.Add(time.Second)))
	assert.False(t, add("needed", now.Add(-time.Second)))
	f.write(t, func(ctx context.Context) error { return f.Revocations.Prune(ctx, now) })
	for id, want := range map[string]bool{"expired": false, "needed": true, "unknown": false} {
		has, err := f.Revocations.Has(t.Context(), id)
		require.NoError(t, err)
		assert.Equal(t, want, has, id)
	}
}

func testSigningKeys(t *testing.T, f fixture) {
	now := stamp.Now()
	older := identity.SigningKey{ID: "b", Algorithm: identity.RS256, Sealed: []byte{0, '\'', 0xff}, LongestTTL: time.Hour, CreatedAt: now}
	newer := identity.SigningKey{ID: "a", Algorithm: identity.ES256, Sealed: []byte{1}, CreatedAt: now.Add(time.Second)}
	retired := older
	retired.PublishedUntil = now.Add(time.Hour)
	for _, key := range []identity.SigningKey{newer, older, retired} {
		f.write(t, func(ctx context.Context) error { return f.SigningKeys.Put(ctx, key) })
	}
	keys, err := f.SigningKeys.List(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []identity.SigningKey{retired, newer}, keys)

	f.write(t, func(ctx context.Context) error { return f.SigningKeys.Delete(ctx, older.ID) })
	keys, err = f.SigningKeys.List(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []identity.SigningKey{newer}, keys)
}

func testTokenUsage(t *testing.T, f fixture) {
	const limit = 10
	var taken atomic.Int64
	f.race(t, 8, func(ctx context.Context, _ int) error {
		count, err := f.TokenUsage.Take(ctx, "agent", "2026-05", 3, limit)
		taken.Add(int64(count))
		return err
	})
	assert.EqualValues(t, limit, taken.Load())
	for _, other := range [][2]string{{"agent", "2026-06"}, {"another", "2026-05"}} {
		assert.Equal(t, 3, written(t, f, func(ctx context.Context) (int, error) { return f.TokenUsage.Take(ctx, other[0], other[1], 3, limit) }))
	}
}
