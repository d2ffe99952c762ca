package access

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// While returns a context that ends within a second of Require starting to refuse
// the caller, with the refusal as its cause. Unlike Watch it notices a kill switch and a lost role too.
func (a *Authority) While(ctx context.Context, caller identity.Principal, anyOf identity.Scopes) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		ticker := time.NewTicker(500 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			// Others may share a cache's load, so this wait's end must not cancel it.
			if _, err := a.Require(context.WithoutCancel(ctx), caller, anyOf); err != nil {
				cancel(err)
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}
