package tasks_test

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// work runs a worker until the test ends or stop is called, which returns what Work did.
func work(t *testing.T, hub *client.Client, options client.WorkOptions, handle client.TaskHandler) (stop func() error) {
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- hub.Work(ctx, options, handle) }()
	stop = sync.OnceValue(func() error { cancel(); return <-ended })
	t.Cleanup(func() { _ = stop() })
	return stop
}

func TestAWorkerReportsEachOutcome(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	work(t, w.sdk(t, w.bob), client.WorkOptions{Parallel: 3}, func(_ context.Context, k client.Task) (client.Completion, error) {
		switch {
		case k.Title == "panic":
			panic("boom")
		case k.Title == "hopeless":
			return client.Completion{}, client.Permanent(errors.New("no\x00 way"))
		case k.Title == "flaky" && k.Attempt == 1:
			return client.Completion{}, errors.New("try again")
		case k.Title == "huge":
			return client.Completion{Result: json.RawMessage(`"` + strings.Repeat("x", 300<<10) + `"`)}, nil
		case k.Title == "broken":
			return client.Completion{Result: json.RawMessage(`{`)}, nil
		}
		return client.Completion{Result: k.Input}, nil
	})
	asker := w.sdk(t, w.ada)
	for _, c := range []struct {
		title, status, says string
		allowed, attempts   int
	}{
		{"echo", "done", "", 1, 1}, {"flaky", "done", "", 2, 2}, {"hopeless", "failed", "no way", 3, 1},
		{"panic", "failed", "boom", 1, 1}, {"huge", "failed", "256 KiB", 1, 1}, {"broken", "failed", "result was refused", 1, 1},
	} {
		made, err := asker.CreateTask(t.Context(), client.NewTask{Title: c.title, Input: json.RawMessage("7"), MaxAttempts: c.allowed})
		require.NoError(t, err)
		ended, err := asker.Task(t.Context(), made.ID, 2*time.Minute)
		require.NoError(t, err)
		assert.Equal(t, []any{c.status, c.attempts, c.status == "done"}, []any{ended.Status, ended.Attempt, string(ended.Result) == "7"}, c.title)
		assert.Contains(t, ended.Error, c.says)
	}
}

func TestAWorkerRenewsAndStopsWhenItsLeaseIsLost(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	causes := make(chan error, 3)
	stop := work(t, w.sdk(t, w.bob), client.WorkOptions{RenewEvery: 50 * time.Millisecond}, func(ctx context.Context, _ client.Task) (client.Completion, error) {
		<-ctx.Done()
		causes <- context.Cause(ctx)
		return client.Completion{}, ctx.Err()
	})
	k := w.ada.create(t, `{"title":"cancelled"}`)
	first := w.ada.await(t, k, "running")
	hubtest.Eventually(t, "the lease is renewed", func() bool { return w.ada.read(t, k).LeaseExpiresAt.After(first.LeaseExpiresAt) })
	w.ada.step(t, k, "/cancel", "")
	require.ErrorIs(t, <-causes, client.ErrLeaseLost)

	w.ada.await(t, w.ada.create(t, `{"title":"stopped"}`), "running")
	w.setRunning(t, false)
	assert.Equal(t, client.CodeAgentKilled, client.ErrorCode(<-causes))
	w.setRunning(t, true)

	k = w.ada.create(t, `{"title":"shut down","maxAttempts":1}`)
	w.ada.await(t, k, "running")
	require.ErrorIs(t, stop(), context.Canceled)
	assert.Equal(t, []string{"released"}, w.ada.outcomes(t, k))
}

func TestHoldersStopWhenTheHubIsGone(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Start(t, hubtest.SQLite))
	err := w.sdk(t, w.ada).WithLock(t.Context(), client.NewLock{Paths: []string{"a"}, TTL: 2 * time.Second}, func(ctx context.Context, _ client.Lock) error {
		w.hub.Kill()
		<-ctx.Done()
		return nil
	})
	require.ErrorIs(t, err, client.ErrLeaseLost)
}

func TestWithLockReleasesOrReportsTheLoss(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	hub, wanted, own := w.sdk(t, w.ada), client.NewLock{Paths: []string{"a"}, RenewEvery: 50 * time.Millisecond}, errors.New("the work failed")
	require.ErrorIs(t, hub.WithLock(t.Context(), wanted, func(ctx context.Context, _ client.Lock) error {
		_, err := hub.AcquireLock(ctx, client.NewLock{Paths: wanted.Paths, Wait: 50 * time.Millisecond})
		assert.Equal(t, client.CodeLockHeld, client.ErrorCode(err))
		return own
	}), own)
	require.ErrorIs(t, hub.WithLock(t.Context(), wanted, func(ctx context.Context, held client.Lock) error {
		w.admin.Delete(t, "/api/v1/locks/"+held.ID).Is(http.StatusNoContent)
		<-ctx.Done()
		return nil
	}), client.ErrLeaseLost)
}
