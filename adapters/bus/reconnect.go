package bus

import (
	"context"
	"log/slog"
	"math/rand/v2"
	"time"
)

const (
	// heartbeat is how often a link is exercised, and patience how long it may
	// stay silent before it counts as dead.
	heartbeat = time.Second
	patience  = 4 * heartbeat

	firstRetry   = 50 * time.Millisecond
	slowestRetry = time.Second
)

// stayConnected runs one session after another until ctx ends. A session calls
// up once it is connected, and returns why it ended. An outage is logged once.
func stayConnected(ctx context.Context, logger *slog.Logger, session func(ctx context.Context, up func()) error) {
	retry, reported := firstRetry, false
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
		if time.Since(started) > patience {
			retry = firstRetry
		}
		pause(ctx, retry/2+rand.N(retry/2)) //nolint:gosec // Jitter needs no secrecy.
		retry = min(2*retry, slowestRetry)
	}
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}
