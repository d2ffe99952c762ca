package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// CredentialLimits stores identity.Credential.Limits, which Credentials does not.
type CredentialLimits interface {
	// Put stores or replaces the limits of a stored credential.
	Put(ctx context.Context, credentialID string, limits identity.Limits) error
	// Find returns the limits by credential id. A credential without any is left out.
	Find(ctx context.Context, credentialIDs []string) (map[string]identity.Limits, error)
}
