package identity

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Limits restricts a client secret and its tokens. The zero value restricts nothing.
type Limits struct {
	// Scopes, unless empty, is the most that the secret's tokens may have.
	Scopes Scopes
	// RotatedBy is the id of the JWT that made the latest rotation, if a JWT made it.
	RotatedBy string
	// FirstValidGeneration keeps out the tokens that were issued before the secret expired and was renewed.
	FirstValidGeneration int
}

// ClientScopes returns all the scopes that an access token can have under the role.
func (r Role) ClientScopes() Scopes { return Principal{Via: ViaClientSecret, Role: r}.maxScopes() }

// TokenScopes returns all the scopes that an API token can have under the role.
func (r Role) TokenScopes() Scopes { return Principal{Via: ViaAPIToken, Role: r}.maxScopes() }

// ParseSecretScope reads the scope that is asked for a client secret of an agent with the role.
func ParseSecretScope(list string, role Role) (Scopes, error) {
	scopes, unknown := ParseScopes(list)
	if len(unknown) > 0 || scopes == 0 || !role.ClientScopes().Has(scopes) {
		return 0, fault.Field("scope", "must be one or more of these, separated by spaces: "+role.ClientScopes().String())
	}
	return scopes, nil
}

// Scopes returns what the credential allows, before the agent's role is considered.
func (c Credential) Scopes() Scopes {
	if c.Limits.Scopes != 0 {
		return c.Limits.Scopes
	}
	return c.Grant.Scopes()
}

// Scoped reports whether the credential is a client secret with a scope of its own.
func (c Credential) Scoped() bool { return c.Kind == ClientSecret && c.Grant.Narrowed }

// WithScopes returns the client secret limited to the scopes. Its Grant
// allows nothing, so a store that loses the Limits does not widen the secret.
func (c Credential) WithScopes(scopes Scopes) Credential {
	c.Grant, c.Limits.Scopes = Grant{Narrowed: true}, scopes
	return c
}

// Supersedes reports whether somebody other than the holder has rotated the secret since it issued the holder's token.
func (c Credential) Supersedes(holder Principal) bool {
	return holder.Generation < c.Generation && (holder.JWT.ID == "" || holder.JWT.ID != c.Limits.RotatedBy)
}

// SecretExpiry returns when the secret of that generation stops working, or zero for never.
func (c Credential) SecretExpiry(generation int) time.Time {
	if generation < c.Generation && !c.PreviousUntil.IsZero() && (c.ExpiresAt.IsZero() || c.PreviousUntil.Before(c.ExpiresAt)) {
		return c.PreviousUntil
	}
	return c.ExpiresAt
}
