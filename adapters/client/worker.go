package client

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"
)

const (
	defaultWorkLease = time.Minute
	mostClaimed      = 100
	maxReasonLength  = 16000
)

// TaskHandler does a task. Returning no error completes it, and an error or a panic fails the attempt.
// The context ends when the lease is lost, with a cause that is [ErrLeaseLost], and the outcome is then dropped.
type TaskHandler func(ctx context.Context, task Task) (Completion, error)

// WorkOptions adjusts [Client.Work]. Every field is optional.
type WorkOptions struct {
	// Queue and Creators are as in a [Claim].
	Queue    string
	Creators []string
	// Parallel is how many tasks may run at once; 1 if zero.
	Parallel int
	// Lease is how long a task stays held if this process dies; a minute if zero.
	Lease time.Duration
	// RenewEvery bounds how late a cancellation is noticed. It is 5 seconds if zero, and at most a third of the lease.
	RenewEvery time.Duration
	// OnError hears of what Work outlasts: an outage, the kill switch, a lost lease. It may be called from several goroutines.
	OnError func(error)
}

type permanentError struct{ error }

func (e permanentError) Unwrap() error { return e.error }

// Permanent marks a handler's error as one that another attempt cannot mend, so that the task fails at once.
func Permanent(err error) error { return permanentError{err} }

// Work claims tasks and runs each with [Client.RunTask], until the context ends or the hub refuses the
// agent or the options for good. It outlasts outages and the kill switch, and returns once every handler has.
func (c *Client) Work(ctx context.Context, options WorkOptions, handle TaskHandler) error {
	report := func(err error) {
		if err != nil && options.OnError != nil {
			options.OnError(err)
		}
	}
	var running sync.WaitGroup
	defer running.Wait()
	busy := make(chan struct{}, max(options.Parallel, 1))
	claim := Claim{Queue: options.Queue, Creators: options.Creators, Lease: cmp.Or(options.Lease, defaultWorkLease), Wait: longestWait}
	for pauses := (backoff{}); ; {
		select {
		case busy <- struct{}{}:
			<-busy
		case <-ctx.Done():
			return ctx.Err()
		}
		// The key outlives a failure, so that a claim whose answer was lost is found again.
		claim.Key, claim.Limit = cmp.Or(claim.Key, newKey()), min(cap(busy)-len(busy), mostClaimed)
		claimed, err := c.ClaimTasks(ctx, claim)
		switch {
		case err == nil:
			claim.Key, pauses = "", backoff{}
		case ctx.Err() != nil:
			return ctx.Err()
		case isTransient(err) || ErrorCode(err) == CodeAgentKilled:
			report(err)
			sleep(ctx, pauses.next(err))
		default:
			return err
		}
		for _, task := range claimed {
			busy <- struct{}{}
			running.Go(func() {
				defer func() { <-busy }()
				report(c.RunTask(ctx, task, options, handle))
			})
		}
	}
}

// RunTask runs the handler on a task that has just been claimed, and renews its lease meanwhile. Then it completes or
// fails the task, or releases it if the handler gave up because ctx ended. It returns what kept it from doing so.
func (c *Client) RunTask(ctx context.Context, task Task, options WorkOptions, handle TaskHandler) error {
	var completion Completion
	var failure error
	renew := func(ctx context.Context) error {
		_, err := c.HeartbeatTask(ctx, task.ID, task.Attempt, "")
		return err
	}
	lease := task.LeaseExpiresAt.Sub(task.UpdatedAt.Time)
	err := whileRenewing(ctx, lease, options.RenewEvery, renew, func(ctx context.Context) {
		defer func() {
			if cause := recover(); cause != nil {
				failure = fmt.Errorf("the handler panicked: %v", cause)
			}
		}()
		completion, failure = handle(ctx, task)
	})
	if err == nil {
		err = c.handBack(ctx, task, completion, failure)
	}
	if err != nil {
		return fmt.Errorf("task #%d: %w", task.Number, err)
	}
	return nil
}

// handBack goes on for a little while after the context ends, so that finished work is not lost to a shutdown.
func (c *Client) handBack(ctx context.Context, task Task, completion Completion, failure error) (err error) {
	interrupted := ctx.Err() != nil
	sending, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { sleep(sending, handBackTimeout); cancel() })()
	if failure == nil {
		_, err = c.CompleteTask(sending, task.ID, task.Attempt, completion)
		if status := asError(err).Status; status != http.StatusBadRequest && status != http.StatusRequestEntityTooLarge && !isUnencodable(err) {
			return err
		}
		failure, interrupted = fmt.Errorf("the result was refused: %w", err), false
	}
	if interrupted {
		_, err = c.ReleaseTask(sending, task.ID, task.Attempt)
		return err
	}
	_, permanent := errors.AsType[permanentError](failure)
	_, err = c.FailTask(sending, task.ID, task.Attempt, storableReason(failure), !permanent)
	return err
}

func isUnencodable(err error) bool {
	_, is := errors.AsType[*json.MarshalerError](err)
	return is
}

// storableReason makes of any error a text that the hub takes.
func storableReason(failure error) string {
	reason := []rune(strings.TrimSpace(strings.ReplaceAll(failure.Error(), "\x00", "")))
	return cmp.Or(string(reason[:min(len(reason), maxReasonLength)]), "the handler failed")
}
