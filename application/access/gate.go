package access

import (
	"cmp"
	"context"

	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// Gate is the first step of every request and socket, on every transport: it authenticates and applies the rate limit.
type Gate struct {
	authority *Authority
	limiter   *limit.Limiter
}

// NewGate returns a gate. It keeps no state of its own, so each transport may have one.
func NewGate(authority *Authority, limiter *limit.Limiter) Gate {
	return Gate{authority: authority, limiter: limiter}
}

// Admission is what a Gate decided.
type Admission struct {
	// Caller always has its Origin. It is anonymous if LoginErr is set.
	Caller    identity.Principal
	Allowance limit.Allowance
	// LoginErr says why the credential was not accepted.
	LoginErr error
	// LimitErr is set when the caller, or the address of a failed login, is over its rate limit.
	LimitErr error
}

// Err returns why the request must be refused, or nil.
func (a Admission) Err() error { return cmp.Or(a.LimitErr, a.LoginErr) }

// AdmitBearer is Admit for a Bearer token of any kind.
func (g Gate) AdmitBearer(ctx context.Context, token string, origin identity.Origin) Admission {
	return g.Admit(origin, func() (identity.Principal, error) { return g.authority.Authenticate(ctx, token, origin) })
}

// Admit runs a login, and counts the request against the caller, or against the address if the login failed.
func (g Gate) Admit(origin identity.Origin, login func() (identity.Principal, error)) Admission {
	caller, err := login()
	if err != nil {
		caller = identity.Principal{}
	}
	caller.Origin = origin
	admission := Admission{Caller: caller, LoginErr: err}
	if fault.Is(err, fault.Unavailable) { // the credential may be good, so nobody is charged
		admission.Allowance = g.limiter.Peek(caller)
	} else {
		admission.Allowance, admission.LimitErr = g.limiter.Charge(caller)
	}
	return admission
}

// Skip lets in a request without a caller and without counting it, such as one that is counted at a later step.
func (g Gate) Skip(origin identity.Origin) Admission {
	caller := identity.Principal{Origin: origin}
	return Admission{Caller: caller, Allowance: g.limiter.Peek(caller)}
}
