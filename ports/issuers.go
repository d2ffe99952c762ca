package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// ErrIssuerUnavailable means that an issuer's metadata or keys cannot be read. Its message is safe to show.
var ErrIssuerUnavailable = fault.New(fault.Unavailable, "ISSUER_UNAVAILABLE", "The issuer's keys cannot be read")

// Issuers checks the JWTs of outside OpenID Connect issuers, whose keys it finds by discovery and
// caches. A slow issuer delays only the calls that need keys of its own which are not cached yet.
// Name only issuers that an admin chose, since each one is called and remembered.
type Issuers interface {
	// Endpoints returns where the issuer signs people in, or ErrIssuerUnavailable.
	Endpoints(ctx context.Context, issuer string) (IssuerEndpoints, error)
	// IssuerOf returns the issuer that a JWT names, which nothing has checked, or identity.ErrInvalidGrant.
	IssuerOf(token string) (string, error)
	// Verify checks a JWT's asymmetric signature, its issuer and its times, and that it has a subject. The audience is
	// the caller's to check. A bad token is identity.ErrInvalidGrant, saying why. It may fail with ErrIssuerUnavailable.
	Verify(ctx context.Context, issuer, token string) (identity.Assertion, error)
}

// IssuerEndpoints are URLs from an issuer's metadata. An issuer of workloads' tokens has none.
type IssuerEndpoints struct {
	Authorization string
	Token         string
	UserInfo      string
}
