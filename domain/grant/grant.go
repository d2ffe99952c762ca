package grant

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"regexp"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	// Lifetime is the longest that a grant lasts.
	Lifetime     = 90 * 24 * time.Hour
	idleLifetime = 30 * 24 * time.Hour // RFC 9700 section 4.14.2
	codeLifetime = time.Minute         // RFC 6749 section 4.1.2
	// reuseGrace is for a client that lost an answer, or refreshes from two processes at once.
	reuseGrace = 10 * time.Second

	refreshPrefix = "ah_refresh_"
)

var (
	// ErrNotFound is the failure of an id, code or refresh token that belongs to no grant.
	ErrNotFound = fault.New(fault.NotFound, "GRANT_NOT_FOUND", "Grant not found")
	// ErrReused is the cause of a refusal that shows a code or a refresh token to have leaked. The grant must then end.
	ErrReused = errors.New("used before")

	// RFC 7636 sections 4.1 and 4.2.
	verifierPattern  = regexp.MustCompile(`^[\w.~-]{43,128}$`)
	challengePattern = regexp.MustCompile(`^[\w-]{43}$`)
)

// Grant is a person's consent that a client acts as an agent. Its ID is that of an identity.BrowserGrant credential.
//
// A refresh token has two parts. The family stays the same, so that any earlier token is recognized without storing each.
type Grant struct {
	ID          string
	WorkspaceID string
	AgentID     string
	// PersonID is who consented, and ParentID the credential with which they had signed in.
	PersonID string
	ParentID string

	ClientID    string
	ClientName  string
	RedirectURI string
	Resource    string
	Scopes      identity.Scopes

	Challenge string
	CodeHash  string
	// The next four are empty until the code is used.
	FamilyHash   string
	RefreshHash  string
	PreviousHash string
	// Salt makes the present refresh token from the previous one.
	Salt string

	CreatedAt   time.Time
	RefreshedAt time.Time
	// ExpiresAt is when the code, or the present refresh token, stops working.
	ExpiresAt time.Time
}

// Proof is what a client shows at the token endpoint: a code with its verifier, or else a refresh token.
type Proof struct {
	ClientID     string
	Code         string
	Verifier     string
	RedirectURI  string
	RefreshToken string
}

// IsChallenge reports whether text is an S256 code challenge.
func IsChallenge(text string) bool { return challengePattern.MatchString(text) }

// FamilyHash returns the Grant.FamilyHash of the grant that a refresh token is from, or false if the text is no refresh token.
func FamilyHash(refreshToken string) (string, bool) {
	family, _, ok := strings.Cut(refreshToken, "-")
	return identity.HashSecret(family), ok && strings.HasPrefix(family, refreshPrefix)
}

// WithCode starts the grant, and returns its authorization code.
func (g Grant) WithCode(now time.Time) (Grant, string) {
	code := rand.Text() + rand.Text()
	g.CodeHash, g.CreatedAt, g.ExpiresAt = identity.HashSecret(code), now, now.Add(codeLifetime)
	return g, code
}

// Redeemed reports whether the client has used its code.
func (g Grant) Redeemed() bool { return g.FamilyHash != "" }

// Accept checks a proof that names this grant. It returns the grant as it must be stored, and the client's next refresh token.
func (g Grant) Accept(proof Proof, now time.Time) (Grant, string, error) {
	switch {
	case proof.ClientID != g.ClientID: // RFC 6749 sections 4.1.3 and 6
		return g, "", identity.ErrInvalidGrant.Saying("The grant was issued to another client_id")
	case !now.Before(g.ExpiresAt):
		return g, "", identity.ErrInvalidGrant.Saying("The code or refresh token has expired; log in again")
	case proof.RefreshToken != "":
		return g.refresh(proof.RefreshToken, now)
	default:
		return g.redeem(proof, now)
	}
}

func (g Grant) redeem(proof Proof, now time.Time) (Grant, string, error) {
	digest := sha256.Sum256([]byte(proof.Verifier))
	switch {
	case !verifierPattern.MatchString(proof.Verifier), !same(base64.RawURLEncoding.EncodeToString(digest[:]), g.Challenge): // RFC 7636 section 4.6
		return g, "", identity.ErrInvalidGrant.Saying("code_verifier does not match the code_challenge")
	case proof.RedirectURI != "" && proof.RedirectURI != g.RedirectURI: // RFC 6749 section 4.1.3; OAuth 2.1 lets it be left out
		return g, "", identity.ErrInvalidGrant.Saying("redirect_uri is not the one of the authorization request")
	case g.Redeemed(): // RFC 6749 section 4.1.2. It comes last, so that the code alone cannot end a grant.
		return g, "", identity.ErrInvalidGrant.Saying("The code was used before, so the grant has ended; log in again").Because(ErrReused)
	}
	token := refreshPrefix + rand.Text() + "-" + identity.HashSecret(rand.Text()+rand.Text())
	g.FamilyHash, _ = FamilyHash(token)
	return g.withRefreshToken(token, now), token, nil
}

// refresh rotates the token (RFC 9700 section 4.14.2). Within the grace, the previous token gets the same successor again.
func (g Grant) refresh(token string, now time.Time) (Grant, string, error) {
	switch hash := identity.HashSecret(token); {
	case same(hash, g.RefreshHash):
		g.PreviousHash, g.Salt = hash, rand.Text()+rand.Text()
		next := g.successor(token)
		return g.withRefreshToken(next, now), next, nil
	case same(hash, g.PreviousHash) && now.Sub(g.RefreshedAt) < reuseGrace:
		return g, g.successor(token), nil
	default:
		return g, "", identity.ErrInvalidGrant.Saying("The refresh token was used before, so the grant has ended; log in again").Because(ErrReused)
	}
}

func (g Grant) successor(token string) string {
	family, _, _ := strings.Cut(token, "-")
	return family + "-" + identity.HashSecret(g.Salt+token)
}

func (g Grant) withRefreshToken(token string, now time.Time) Grant {
	g.RefreshHash, g.RefreshedAt, g.ExpiresAt = identity.HashSecret(token), now, now.Add(idleLifetime)
	return g
}

func same(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }
