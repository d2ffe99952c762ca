package bus

import (
	"context"
	"log/slog"
	"math/rand/v2"
	"time"
)

const (
	// heartbeat is how often a connection is tested.
	heartbeat = time.Second
	// linkTimeout is how long a connection may be silent before it counts as broken.
	linkTimeout = 4 * heartbeat

	minRetryDelay = 50 * time.Millisecond
	maxRetryDelay = time.Second
)

// stayConnected runs one session after another until ctx ends. A session calls onConnected when
// it is connected, and returns why it ended. An outage is logged once.
func stayConnected(ctx context.Context, logger *slog.Logger, session func(ctx context.Context, onConnected func()) error) {
	retry, reported := minRetryDelay, false
	for ctx.Err() == nil {
		started := time.Now()
		err := session(ctx, func() {
			reported = false
			logger.InfoContext(ctx, "bus connected")
		})
		if ctx.Err() != nil {
			return
		}
		if !reported {
			reported = true
			logger.WarnContext(ctx, "bus is down; nodes rely on the database until it returns", "error", err)
		}
		if time.Since(started) > linkTimeout {
			retry = minRetryDelay
		}
		sleep(ctx, retry/2+rand.N(retry/2)) //nolint:gosec // Jitter does not need secure random numbers.
		retry = min(2*retry, maxRetryDelay)
	}
}

func sleep(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}
