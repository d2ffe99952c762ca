package wire

import (
	"context"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// Arrival is the outcome of authenticating a request, which package rest passes on to another adapter.
type Arrival struct {
	// Caller always has its Origin. It is anonymous if Refusal is set.
	Caller identity.Principal
	// Refusal says why the request's credential, or its lack of one, was refused.
	Refusal error
	// Charged is set for a socket's opening request if it was counted against a rate limit.
	Charged bool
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

// DrainingKey names the context, kept in each echo.Context, that ends when the hub starts to shut down.
const DrainingKey = "draining"

// NewArrival converts a gate's decision.
func NewArrival(admission access.Admission) Arrival {
	if err := admission.Err(); err != nil {
		return Arrival{Caller: identity.Principal{Origin: admission.Caller.Origin}, Refusal: err}
	}
	return Arrival{Caller: admission.Caller}
}
