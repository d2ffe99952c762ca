package identity

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"regexp"
	"strings"
)

// TokenStyle is the form of an API token. Both forms are always accepted.
type TokenStyle string

// The forms of API token.
const (
	StyleLive  TokenStyle = "ah_live" // ah_live_<4 alphanumerics>_<secret>
	StyleShort TokenStyle = "agt"     // agt_<6 alphanumerics>_<secret>
)

var apiTokenPattern = regexp.MustCompile(`^(ah_live_[A-Za-z0-9]{4}|agt_[A-Za-z0-9]{6})_[A-Za-z0-9_-]{32,256}$`)

// NewAPIToken returns a token with 48 random bytes after its prefix.
func NewAPIToken(style TokenStyle) string {
	length := 4
	if style == StyleShort {
		length = 6
	}
	label := strings.ToLower(rand.Text()[:length])
	return string(style) + "_" + label + "_" + base64.RawURLEncoding.EncodeToString(randomBytes(48))
}

// APITokenPrefix returns the public part of an API token, or false if text is not one.
func APITokenPrefix(text string) (string, bool) {
	match := apiTokenPattern.FindStringSubmatch(text)
	if match == nil {
		return "", false
	}
	// A substring would keep the whole secret in memory, so copy the prefix.
	return strings.Clone(match[1]), true
}

// NewClientSecret returns an OAuth client secret of 256 random bits.
func NewClientSecret() string { return "sk_live_" + hex.EncodeToString(randomBytes(32)) }

// NewWorkspaceToken returns a workspace or registration token of 256 random bits.
func NewWorkspaceToken() string { return base64.RawURLEncoding.EncodeToString(randomBytes(32)) }

// HashSecret is SHA-256, which is enough for a secret that is too random to guess.
func HashSecret(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

func randomBytes(count int) []byte {
	bytes := make([]byte, count)
	_, _ = rand.Read(bytes) // never fails
	return bytes
}
