package identity

import "time"

// TokenUse says what a JWT is for. A token of one use is never accepted for another.
type TokenUse int

// The uses of a JWT.
const (
	// ForSession is issued in exchange for an API token, and signed with the shared secret.
	ForSession TokenUse = iota + 1
	// ForAccess is an OAuth access token (RFC 9068), signed with a published key.
	ForAccess
	// ForRelay tells an outside agent who is calling it. The hub never accepts one.
	ForRelay
)

// Claims is the content of a JWT.
type Claims struct {
	Use          TokenUse
	ID           string
	Subject      string
	WorkspaceID  string
	CredentialID string
	// Generation is the Credential.Generation of the secret that the token was issued for.
	Generation int
	Role       Role
	Scopes     Scopes
	Audience   []string
	IssuedAt   time.Time
	ExpiresAt  time.Time
	// ClientID names the OAuth client of an access token, if that is not the Subject itself.
	ClientID string
	// KeyID is set on a verified token that a published key signed.
	KeyID string
	// Bound is not in the token. The hub sets it on a verified one, from what it has stored: see Principal.Bound.
	Bound bool
	// Delegation is set for a delegated token. A signer may show it to readers, but the hub relies only on its own record.
	Delegation *Delegation
}

// Algorithm is how published keys sign.
type Algorithm string

// The signing algorithms.
const (
	RS256 Algorithm = "RS256"
	ES256 Algorithm = "ES256"
)

// SigningKey is a key pair. Sealed holds the private key, encrypted by the Vault.
type SigningKey struct {
	ID        string
	Algorithm Algorithm
	Sealed    []byte
	// LongestTTL is the longest lifetime of any token that the key may have signed.
	LongestTTL time.Duration
	CreatedAt  time.Time
	// PublishedUntil is zero for the one key that signs.
	PublishedUntil time.Time
}

// Current reports whether new tokens are signed with the key.
func (k SigningKey) Current() bool { return k.PublishedUntil.IsZero() }
