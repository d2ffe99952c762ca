package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// SignOnProvider is the OpenID Connect issuer at which people sign in. The messages of its failures are safe to show.
type SignOnProvider interface {
	// Issuer returns the provider's issuer identifier.
	Issuer() string
	// LoginURL returns where the browser starts the attempt.
	LoginURL(ctx context.Context, attempt identity.SignOnAttempt) (string, error)
	// Account exchanges the code that the browser brought back, and returns whom it proves to have signed in.
	Account(ctx context.Context, attempt identity.SignOnAttempt, code string) (identity.Account, error)
}
