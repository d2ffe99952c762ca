package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/trust"
)

// Trusts stores the rules of credentials of the kind identity.WorkloadTrust.
type Trusts interface {
	// Add stores the rule of a stored credential.
	Add(ctx context.Context, credentialID string, rule trust.Trust) error
	// Find returns the rules by credential id. A credential without one is left out.
	Find(ctx context.Context, credentialIDs []string) (map[string]trust.Trust, error)
}
