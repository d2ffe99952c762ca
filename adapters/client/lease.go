package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
)

// The codes of tasks and locks that agents most often act on.
const (
	CodeLeaseLost    = "LEASE_LOST"
	CodeTaskNotReady = "TASK_NOT_READY"
	CodeLockHeld     = "LOCK_HELD"
	CodeLockNotFound = "LOCK_NOT_FOUND"
)

// ErrLeaseLost is in the cause of a context that was cancelled because its task or lock is no longer held, or may not be.
var ErrLeaseLost = errors.New("the lease was lost")

const (
	longestRenewalPause = 5 * time.Second
	// longestWait is the most that one request waits. It ends before the one-minute timeout of many proxies.
	longestWait = 50 * time.Second
	// handBackTimeout bounds a release or a result that is sent after the caller's context has ended.
	handBackTimeout = 10 * time.Second
)

// whileRenewing runs work, and meanwhile renews a lease that has just begun. It cancels work's context when the hub refuses
// a renewal, or shortly before the lease would run out if none gets through. It returns the reason why, if it did.
func whileRenewing(ctx context.Context, length, every time.Duration, renew func(context.Context) error, work func(context.Context)) (lost error) {
	every = min(cmp.Or(every, longestRenewalPause), length/3)
	working, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	// Renewals outlast ctx, since work may take a while to stop.
	renewing, stop := context.WithCancel(context.WithoutCancel(ctx))
	ended := make(chan error, 1)
	go func() {
		lost := renewUntilLost(renewing, length, every, renew)
		cancel(lost)
		ended <- lost
	}()
	defer func() { stop(); lost = <-ended }()
	work(working)
	return nil
}

// renewUntilLost returns nil when the context ends. It counts from when a renewal was sent, so the two clocks need not agree.
func renewUntilLost(ctx context.Context, length, every time.Duration, renew func(context.Context) error) error {
	safe := length - length/10
	for deadline := time.Now().Add(safe); sleep(ctx, min(every, time.Until(deadline))); {
		sent := time.Now()
		attempt, cancel := context.WithDeadline(ctx, deadline)
		err := renew(attempt)
		cancel()
		switch {
		case ctx.Err() != nil:
			return nil //nolint:nilerr // The work has ended, so the renewal no longer matters.
		case err == nil:
			deadline = sent.Add(safe)
		case !isTransient(err) || !time.Now().Before(deadline):
			return fmt.Errorf("%w: %w", ErrLeaseLost, err)
		}
	}
	return nil
}

// newKey returns an idempotency key. Keys sort by time, which keeps the hub's index of them compact.
func newKey() string { return uuid.Must(uuid.NewV7()).String() }

// inTurns calls poll with waits that one request can hold, until it is done, fails or the whole wait is over.
func inTurns(wait time.Duration, poll func(wait time.Duration) (done bool, err error)) error {
	for started := time.Now(); ; {
		left := max(wait-time.Since(started), 0)
		if done, err := poll(min(left, longestWait)); done || err != nil || time.Since(started) >= wait {
			return err
		}
	}
}
