package access

import (
	"context"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// While returns a context that ends within a second of Require starting to refuse
// the caller, with the refusal as its cause. Unlike Watch it notices a kill switch and a lost role too.
func (a *Authority) While(ctx context.Context, caller identity.Principal, anyOf identity.Scopes) (context.Context, context.CancelFunc) {
	return every.While(ctx, func(ctx context.Context) error {
		_, err := a.Require(ctx, caller, anyOf)
		return err
	})
}
