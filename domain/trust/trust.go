// Package trust says which JWTs of an outside issuer may log in as an agent.
package trust

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	maxTextLength = 1024
	maxClaims     = 20
)

// Failures about trusts.
var (
	ErrNotFound = fault.New(fault.NotFound, "TRUST_NOT_FOUND", "Trust not found")
	ErrTooMany  = fault.New(fault.Conflict, "TOO_MANY_TRUSTS", "The agent has too many trusts")
)

// Trust is the rule of a credential of the kind identity.WorkloadTrust. It never changes.
type Trust struct {
	Issuer string
	// Subject must match the whole of sub. A * in it stands for any text.
	Subject  string
	Audience string
	// Claims must each be in the JWT, with exactly this value.
	Claims map[string]string
	// Scopes, unless empty, is the most that the trust's tokens may have.
	Scopes identity.Scopes
}

// Validate checks all but the scopes, which depend on the agent.
func (t Trust) Validate() error {
	problems := fault.Fields{}
	problems.CheckText("issuer", t.Issuer, maxTextLength)
	issuer, err := url.Parse(t.Issuer)
	// OpenID Connect Discovery section 3
	problems.Check(err == nil && issuer.Host != "" && !strings.ContainsAny(t.Issuer, "?#"), "issuer", "must be a URL without a query or fragment")
	problems.CheckText("subject", t.Subject, maxTextLength)
	problems.Check(!strings.HasPrefix(t.Subject, "*"), "subject", "must not start with *, which would trust strangers who use the same issuer")
	problems.CheckText("audience", t.Audience, maxTextLength)
	problems.Check(len(t.Claims) <= maxClaims, "claims", "must have at most 20 entries")
	for name, value := range t.Claims {
		entry := fault.Fields{}
		entry.CheckText("name", name, maxTextLength)
		entry.CheckText("value", value, maxTextLength)
		problems.Check(len(entry) == 0, "claims", "must have names and values of 1 to 1024 characters")
	}
	return problems.Err()
}

// Mismatch names the first claim of a verified JWT that the trust does not accept, or returns "" (RFC 7523 section 3, rules 1 to 3).
func (t Trust) Mismatch(assertion identity.Assertion) string {
	switch {
	case assertion.Issuer != t.Issuer:
		return "iss"
	case !matches(t.Subject, assertion.Subject):
		return "sub"
	case !slices.Contains(assertion.Audience, t.Audience):
		return "aud"
	}
	for _, name := range slices.Sorted(maps.Keys(t.Claims)) {
		if value, ok := assertion.Claim(name); !ok || value != t.Claims[name] {
			return name
		}
	}
	return ""
}

// matches differs from path.Match, for which * stops at a slash, and ? and [ are special too.
func matches(pattern, text string) bool {
	parts := strings.Split(pattern, "*")
	if len(parts) == 1 {
		return pattern == text
	}
	rest, ok := strings.CutPrefix(text, parts[0])
	for i := 1; ok && i < len(parts)-1; i++ {
		_, rest, ok = strings.Cut(rest, parts[i])
	}
	return ok && strings.HasSuffix(rest, parts[len(parts)-1])
}
