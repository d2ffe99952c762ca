// Package every repeats background work.
package every

import (
	"context"
	"log/slog"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Job is work that is done at once, and then again and again.
type Job struct {
	Name     string
	Interval time.Duration
	// Wake, if set, starts a round early.
	Wake <-chan struct{}
	Do   func(ctx context.Context) error
}

// Run repeats the job until the context ends. It logs the first failure of a series, not each one.
func (j Job) Run(ctx context.Context, logger *slog.Logger) {
	ticker := time.NewTicker(j.Interval)
	defer ticker.Stop()
	for failing := false; ; {
		err := j.Do(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			level := slog.LevelError
			if fault.Is(err, fault.Unavailable) {
				level = slog.LevelWarn
			}
			logger.Log(ctx, level, "background job failed and will be retried", "job", j.Name, "error", err)
		}
		failing = err != nil
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		case <-j.Wake:
		}
	}
}

// UntilDone turns a step that reports whether work is left into a Job.Do.
func UntilDone(step func(ctx context.Context) (more bool, err error)) func(ctx context.Context) error {
	return func(ctx context.Context) error {
		for ctx.Err() == nil {
			if more, err := step(ctx); err != nil || !more {
				return err
			}
		}
		return nil
	}
}

// Signal is a Job.Wake that remembers one wake-up while nobody is waiting.
type Signal chan struct{}

// NewSignal returns a signal with no wake-up pending.
func NewSignal() Signal { return make(Signal, 1) }

// Ring never blocks.
func (s Signal) Ring() {
	select {
	case s <- struct{}{}:
	default:
	}
}
