package access

import (
	"context"
	"crypto/subtle"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// Lookup finds the long-lived credential that a secret belongs to, whether or not it still works, without
// counting that as a login. It returns identity.ErrUnauthenticated if there is none. A static token has no Kind.
func (a *Authority) Lookup(ctx context.Context, secret string) (identity.Credential, error) {
	hash := identity.HashSecret(secret)
	if static, ok := a.static[hash]; ok {
		return identity.Credential{ID: static.ID, WorkspaceID: static.WorkspaceID}, nil
	}
	var credential *identity.Credential
	var err error
	if prefix, ok := identity.APITokenPrefix(secret); !ok {
		credential, _, err = a.matchSecret(ctx, hash)
	} else if credential, err = a.credentialBy(ctx, a.idByPrefix, prefix); err == nil {
		err = a.verifyAPIToken(ctx, secret, credential)
	}
	if err != nil {
		return identity.Credential{}, err
	}
	return *credential, nil
}

func (a *Authority) verifyAPIToken(ctx context.Context, token string, credential *identity.Credential) error {
	// argon2id runs only for a token that is almost surely right, so guessing costs the hub nothing.
	if subtle.ConstantTimeCompare([]byte(a.hasher.QuickCheck(token)), []byte(credential.QuickCheck)) != 1 {
		return identity.ErrUnauthenticated
	}
	right, err := a.hasher.Verify(ctx, token, credential.Hash)
	if err == nil && !right {
		return identity.ErrUnauthenticated
	}
	return err
}
