package access

import (
	"context"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// AddLimits fills in the Limits of credentials that were read from the store.
func (a *Authority) AddLimits(ctx context.Context, credentials []identity.Credential) error {
	var ids []string
	for _, c := range credentials {
		if c.Scoped() || c.Generation > 0 { // no other credential has limits
			ids = append(ids, c.ID)
		}
	}
	found, err := a.limits.Find(ctx, ids)
	for i := range credentials {
		credentials[i].Limits = found[credentials[i].ID]
	}
	return err
}

// StoreLimits stores a credential's Limits, in the context's transaction.
func (a *Authority) StoreLimits(ctx context.Context, c identity.Credential) error {
	if c.Scoped() && a.store.CredentialLimits == nil {
		return fault.ErrUnsupported.Saying("A client secret cannot have a scope: this hub's store lacks CredentialLimits")
	}
	return a.limits.Put(ctx, c.ID, c.Limits)
}

// Credential reads a credential with its Limits from the store, and not from the cache.
func (a *Authority) Credential(ctx context.Context, id string) (identity.Credential, error) {
	credential, err := a.store.Credentials.Get(ctx, id)
	if err != nil {
		return identity.Credential{}, err
	}
	one := []identity.Credential{credential}
	err = a.AddLimits(ctx, one)
	return one[0], err
}

// RequireCredentialManager belongs in every transaction that creates or rotates a credential. It refuses a bound
// token, and what RequireRevoker refuses. It returns the most that the credential may allow.
func (a *Authority) RequireCredentialManager(ctx context.Context, caller identity.Principal) (identity.Scopes, error) {
	if caller.Bound {
		return 0, identity.ErrBound
	}
	return a.secretScopes(ctx, caller)
}

// RequireRevoker belongs in every transaction that revokes a credential. It refuses a token that
// was issued before somebody else rotated its secret, since that secret may have leaked.
func (a *Authority) RequireRevoker(ctx context.Context, caller identity.Principal) error {
	_, err := a.secretScopes(ctx, caller)
	return err
}

func (a *Authority) secretScopes(ctx context.Context, caller identity.Principal) (identity.Scopes, error) {
	if caller.Via != identity.ViaAccessToken {
		return identity.AdminScopes, nil
	}
	secret, err := a.Credential(ctx, caller.CredentialID)
	switch {
	case err != nil:
		return 0, err
	case !secret.Live(time.Now()):
		return 0, identity.ErrUnauthenticated
	case secret.Supersedes(caller):
		return 0, identity.ErrForbidden.Saying("This token's secret has been rotated, so it cannot manage credentials; get a token with the new secret")
	default:
		return secret.Scopes(), nil
	}
}

// SecretExpiry returns when the secret that the caller logged in with stops working, or zero for never.
func (a *Authority) SecretExpiry(ctx context.Context, caller identity.Principal) (time.Time, error) {
	credential, err := a.credentials.Get(ctx, caller.CredentialID)
	if err != nil {
		return time.Time{}, err
	}
	return credential.SecretExpiry(caller.Generation), nil
}

// memoryLimits stands in for the port on a store that lacks it, so that a token can still rotate its secret
// twice. Another node, or this one after a restart, does not know who rotated, and refuses every older token.
type memoryLimits struct{ byID sync.Map }

func limitsOf(store ports.Storage) ports.CredentialLimits {
	if store.CredentialLimits == nil {
		return &memoryLimits{}
	}
	return store.CredentialLimits
}

func (m *memoryLimits) Put(_ context.Context, credentialID string, limits identity.Limits) error {
	m.byID.Store(credentialID, limits)
	return nil
}

func (m *memoryLimits) Find(_ context.Context, credentialIDs []string) (map[string]identity.Limits, error) {
	found := map[string]identity.Limits{}
	for _, id := range credentialIDs {
		if limits, ok := m.byID.Load(id); ok {
			found[id] = limits.(identity.Limits)
		}
	}
	return found, nil
}
