package ports

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// TokenHasher hashes API tokens for storage. Its slow methods limit their own use of memory and
// CPU: extra calls wait until there is capacity or the context ends.
type TokenHasher interface {
	// Hash is slow and salted.
	Hash(ctx context.Context, token string) (string, error)
	// Verify reports whether the hash is that of the token. It is slow the first time.
	Verify(ctx context.Context, token, hash string) (bool, error)
	// QuickCheck returns a short keyed digest, quickly. It is enough to reject a wrong token, but not to accept one.
	QuickCheck(token string) string
}

// Vault encrypts secrets that the hub must read again.
type Vault interface {
	// Seal encrypts the secret. The label, such as the id of the row that stores it, is needed to decrypt it.
	Seal(secret []byte, label string) []byte
	// Open decrypts a secret. It fails if the key, the label or the bytes differ from those of Seal.
	Open(sealed []byte, label string) ([]byte, error)
}

// ErrUnknownKey means that a JWT names a signing key which is not in use here.
var ErrUnknownKey = errors.New("unknown signing key")

// Signer makes and checks JWTs.
type Signer interface {
	// NewKey generates a key pair, setting only ID, Algorithm and Sealed.
	NewKey(algorithm identity.Algorithm) (identity.SigningKey, error)
	// UseKeys replaces the keys. The current one signs; each verifies and is
	// published until its PublishedUntil.
	UseKeys(keys []identity.SigningKey) error
	// Sign returns a JWT of the kind that claims.Use names.
	Sign(claims identity.Claims) (string, error)
	// Verify checks the algorithm, signature, type and issuer of a session or
	// access token. Expiry, audience and revocation are the caller's to check.
	Verify(token string) (identity.Claims, error)
	// KeySet returns the published keys as a JWK Set (RFC 7517).
	KeySet() json.RawMessage
}
