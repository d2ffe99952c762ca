package wire

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// Arrival is what the HTTP front found out about a request that it hands to another adapter.
type Arrival struct {
	// Caller always has its Origin. It is anonymous if Refusal is set.
	Caller identity.Principal
	// Refusal says why the request's credential, or its lack of one, was no good.
	Refusal error
}

type arrivalKey struct{}

// WithArrival attaches an arrival to a request's context.
func WithArrival(ctx context.Context, arrival Arrival) context.Context {
	return context.WithValue(ctx, arrivalKey{}, arrival)
}

// ArrivalFrom returns the context's arrival. Without one the caller is refused.
func ArrivalFrom(ctx context.Context) Arrival {
	arrival, ok := ctx.Value(arrivalKey{}).(Arrival)
	if !ok {
		arrival.Refusal = identity.ErrUnauthenticated
	}
	return arrival
}
