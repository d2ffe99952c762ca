package every

import (
	"context"
	"time"
)

// checkInterval leaves room for a change to reach this node within the second that revocations are promised.
const checkInterval = 500 * time.Millisecond

// While returns a context that ends soon after check first fails, with that failure as its cause.
func While(ctx context.Context, check func(context.Context) error) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		ticker := time.NewTicker(checkInterval)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			// Others may share a cache's load, so this context's end must not cancel it.
			if err := check(context.WithoutCancel(ctx)); err != nil {
				cancel(err)
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}
