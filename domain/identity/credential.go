package identity

import (
	"crypto/subtle"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// CredentialKind says how a secret is stored and what it gives access to.
type CredentialKind string

// The kinds of stored credential. The last two belong to a workspace, not an agent.
const (
	APIToken          CredentialKind = "api_token"
	ClientSecret      CredentialKind = "client_secret"
	WorkspaceToken    CredentialKind = "workspace_token"
	RegistrationToken CredentialKind = "registration_token"
)

// The kinds of stored credential that a feature checks by its own rules. They buy only bound tokens.
const (
	WorkloadTrust CredentialKind = "trust"
	BrowserGrant  CredentialKind = "browser_grant"
)

// Bound reports whether the tokens that such a credential buys are bound: see Principal.Bound.
func (k CredentialKind) Bound() bool { return k == WorkloadTrust || k == BrowserGrant }

const maxGrace = 30 * 24 * time.Hour

// Credential is a long-lived secret, of which the hub keeps only a hash.
type Credential struct {
	ID          string
	Kind        CredentialKind
	WorkspaceID string
	AgentID     string
	// Prefix identifies a token to people. An API token's is unique.
	Prefix string
	// Hash is argon2id for an API token, and HashSecret for the other kinds.
	Hash string
	// QuickCheck is a short keyed digest that refuses a wrong API token without running argon2id.
	QuickCheck string
	Grant      Grant
	// Generation counts rotations. The previous secret works until PreviousUntil.
	Generation    int
	PreviousHash  string
	PreviousUntil time.Time
	// Limits is kept by ports.CredentialLimits, so ports.Credentials neither stores nor returns it.
	Limits Limits

	CreatedBy  string
	CreatedAt  time.Time
	ExpiresAt  time.Time
	RevokedAt  time.Time
	LastUsedAt time.Time
}

// NewCredential starts a credential that has no secret yet. A zero expiry means never.
func NewCredential(kind CredentialKind, workspaceID, agentID string, creator Principal, expiresAt time.Time) (Credential, error) {
	c := Credential{
		ID: stamp.NewID(), Kind: kind, WorkspaceID: workspaceID, AgentID: agentID,
		CreatedBy: creator.ActorID(), CreatedAt: stamp.Now(), ExpiresAt: stamp.Round(expiresAt),
	}
	problems := fault.Fields{}
	checkExpiry(problems, c.ExpiresAt)
	return c, problems.Err()
}

func checkExpiry(problems fault.Fields, expiresAt time.Time) {
	problems.Check(expiresAt.IsZero() || expiresAt.After(time.Now()), "expiresAt", "must be in the future")
}

// Revoked reports whether the credential was revoked.
func (c Credential) Revoked() bool { return !c.RevokedAt.IsZero() }

// Expired reports whether the credential's time has run out.
func (c Credential) Expired(now time.Time) bool {
	return !c.ExpiresAt.IsZero() && !now.Before(c.ExpiresAt)
}

// Live reports whether the credential is neither revoked nor expired. Tokens issued for it are valid only while it is live.
func (c Credential) Live(now time.Time) bool { return !c.Revoked() && !c.Expired(now) }

// CredentialStatus says whether a credential is valid, and if not, why.
type CredentialStatus string

// The statuses of a credential.
const (
	CredentialActive  CredentialStatus = "active"
	CredentialRevoked CredentialStatus = "revoked"
	CredentialExpired CredentialStatus = "expired"
)

// Status returns the credential's status at the time.
func (c Credential) Status(now time.Time) CredentialStatus {
	switch {
	case c.Revoked():
		return CredentialRevoked
	case c.Expired(now):
		return CredentialExpired
	default:
		return CredentialActive
	}
}

// Match reports whether a HashSecret digest is accepted now, and of which generation.
func (c Credential) Match(hash string, now time.Time) (generation int, ok bool) {
	if subtle.ConstantTimeCompare([]byte(hash), []byte(c.Hash)) == 1 {
		return c.Generation, true
	}
	inGrace := now.Before(c.PreviousUntil) && subtle.ConstantTimeCompare([]byte(hash), []byte(c.PreviousHash)) == 1
	return c.Generation - 1, inGrace
}

// Rotate replaces the secret. The old secret stays valid for the grace period. A zero expiresAt keeps the current expiry.
func (c Credential) Rotate(secret string, grace time.Duration, expiresAt time.Time) (Credential, error) {
	if c.Revoked() {
		return c, ErrCredentialRevoked
	}
	now := stamp.Now()
	problems := fault.Fields{}
	checkExpiry(problems, expiresAt)
	problems.Check(grace >= 0 && grace <= maxGrace, "graceSeconds", "must be between 0 and 2592000 (30 days)")
	if c.Expired(now) {
		problems.Check(!expiresAt.IsZero(), "expiresAt", "is required, since the credential has expired")
		grace = 0 // a new expiry must not make the expired secret valid again
		c.Limits.FirstValidGeneration = c.Generation + 1
	}
	if !expiresAt.IsZero() {
		c.ExpiresAt = stamp.Round(expiresAt)
	}
	c.PreviousHash, c.PreviousUntil = "", time.Time{}
	if grace > 0 {
		c.PreviousHash, c.PreviousUntil = c.Hash, stamp.Round(now.Add(grace))
	}
	c.Hash = HashSecret(secret)
	c.Generation++
	return c, problems.Err()
}

// StaticToken is a token given in the settings. It lives in memory only.
type StaticToken struct {
	ID          string
	Hash        string
	WorkspaceID string
	Scopes      Scopes
	// PerMinute is the token's own rate limit; 0 means the default.
	PerMinute int
}
