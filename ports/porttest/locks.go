package porttest

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Locks checks Storage.Locks. open must return a new, migrated, empty database.
func Locks(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	t.Run("records", func(t *testing.T) { testLockRecords(t, f) })
	t.Run("stems", func(t *testing.T) { testLockStems(t, f) })
	t.Run("one at a time", func(t *testing.T) { testLockRace(t, f) })
}

// takeLock stores a lock that was taken some time ago.
func (f fixture) takeLock(ctx context.Context, workspaceID, holderID string, request lock.Request, ago time.Duration) (lock.Lock, error) {
	l, err := lock.New(workspaceID, holderID, request)
	if err != nil {
		return l, err
	}
	now, err := f.Locks.Serialize(ctx, workspaceID)
	if err != nil {
		return l, err
	}
	fence, err := f.Locks.NextFence(ctx, workspaceID)
	if err != nil {
		return l, err
	}
	l = l.Take(fence, now.Add(-ago))
	return l, f.Locks.Create(ctx, l)
}

func (f fixture) newLock(t *testing.T, workspaceID, holderID string, request lock.Request, ago time.Duration) lock.Lock {
	t.Helper()
	return written(t, f, func(ctx context.Context) (lock.Lock, error) {
		return f.takeLock(ctx, workspaceID, holderID, request, ago)
	})
}

func testLockRecords(t *testing.T, f fixture) {
	home := f.newWorkspace(t).ID
	ada, bob := f.newAgent(t, home, "ada").ID, f.newAgent(t, home, "bob").ID
	first := f.newLock(t, home, ada, lock.Request{Paths: []string{awkwardText, "b"}, Shared: true, Reason: awkwardText, Key: awkwardText}, 0)
	second := f.newLock(t, home, bob, lock.Request{Paths: []string{"c"}, Namespace: "@bob"}, 0)
	expired := f.newLock(t, home, ada, lock.Request{Paths: []string{"d"}, Key: awkwardText}, time.Hour)
	assert.WithinDuration(t, stamp.Now(), first.CreatedAt, time.Hour)
	assert.Greater(t, second.Fence, first.Fence)

	lists := func(filter ports.LockFilter, want ...lock.Lock) {
		t.Helper()
		filter.WorkspaceID = home
		found, err := f.Locks.List(t.Context(), filter)
		require.NoError(t, err)
		assert.Equal(t, append([]lock.Lock{}, want...), append([]lock.Lock{}, found...), "%+v", filter)
	}
	lists(ports.LockFilter{}, first, second)
	lists(ports.LockFilter{Limit: 1}, first)
	lists(ports.LockFilter{AfterFence: first.Fence}, second)
	lists(ports.LockFilter{Namespace: "@bob"}, second)
	lists(ports.LockFilter{HolderID: ada, Key: awkwardText}, first)
	lists(ports.LockFilter{HolderID: bob, Key: awkwardText})
	lists(ports.LockFilter{ID: expired.ID})
	lists(ports.LockFilter{ID: f.newLock(t, f.newWorkspace(t).ID, bob, lock.Request{Paths: []string{"c"}}, 0).ID})
	count, err := f.Locks.Count(t.Context(), ada)
	require.NoError(t, err)
	assert.Equal(t, 1, count)

	first, err = first.Renew(new(time.Hour), first.CreatedAt)
	require.NoError(t, err)
	f.write(t, func(ctx context.Context) error { return f.Locks.Renew(ctx, first) })
	f.write(t, func(ctx context.Context) error { return f.Locks.Delete(ctx, second.ID) })
	assert.False(t, written(t, f, f.Locks.Prune))
	lists(ports.LockFilter{}, first)
	_, err = f.Locks.WorkspaceOf(t.Context(), expired.ID)
	require.ErrorIs(t, err, lock.ErrNotFound)
	workspaceID, err := f.Locks.WorkspaceOf(t.Context(), first.ID)
	require.NoError(t, err)
	assert.Equal(t, home, workspaceID)
	assert.Greater(t, f.newLock(t, home, ada, lock.Request{Paths: []string{"e"}}, 0).Fence, expired.Fence)
}

func testLockStems(t *testing.T, f fixture) {
	home := f.newWorkspace(t).ID
	ada := f.newAgent(t, home, "ada").ID
	for _, path := range []string{"*.go", "src", "src/a/é.go", "src/b/*", "src0", "src-old", "Src", "s_c"} {
		f.newLock(t, home, ada, lock.Request{Paths: []string{path}}, 0)
	}
	for stem, want := range map[string][]string{
		"":       {"*.go", "src", "src/a/é.go", "src/b/*", "src0", "src-old", "Src", "s_c"},
		"src/":   {"*.go", "src", "src/a/é.go", "src/b/*"},
		"src/a/": {"*.go", "src", "src/a/é.go"},
		"s_c/":   {"*.go", "s_c"},
	} {
		found, err := f.Locks.List(t.Context(), ports.LockFilter{WorkspaceID: home, Stems: []string{stem, "elsewhere/"}})
		require.NoError(t, err)
		var paths []string
		for _, l := range found {
			paths = append(paths, l.Paths...)
		}
		assert.Equal(t, want, paths, stem)
	}
}

func testLockRace(t *testing.T, f fixture) {
	home := f.newWorkspace(t).ID
	ada := f.newAgent(t, home, "ada").ID
	f.race(t, 6, func(ctx context.Context, _ int) error {
		if _, err := f.Locks.Serialize(ctx, home); err != nil {
			return err
		}
		held, err := f.Locks.List(ctx, ports.LockFilter{WorkspaceID: home})
		if err == nil && len(held) == 0 {
			_, err = f.takeLock(ctx, home, ada, lock.Request{Paths: []string{"a"}}, 0)
		}
		return err
	})
	count, err := f.Locks.Count(t.Context(), ada)
	require.NoError(t, err)
	assert.Equal(t, 1, count)
}
