package tokens

import (
	"context"
	"maps"
	"time"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// BoundRequest is a Request with what a feature adds to it.
type BoundRequest struct {
	// With the MCP endpoint as its only resource, the token works nowhere else.
	Request
	// NotAfter, unless zero, is the latest time at which the token may expire.
	NotAfter time.Time
	// ClientID is for a client that is not the agent itself.
	ClientID string
	// Metadata is added to the audit event.
	Metadata audit.Metadata
}

// GrantBound gives a bound access token to a caller from access.Authority.AuthenticateBound.
// The token ends when the caller's credential is revoked or expires.
func (s *Service) GrantBound(ctx context.Context, caller identity.Principal, request BoundRequest) (Token, error) {
	if caller.Via != identity.ViaClientSecret || !caller.Bound {
		return Token{}, identity.ErrUnauthenticated
	}
	caller, err := s.authority.Require(ctx, caller, 0)
	if err != nil {
		return Token{}, err
	}
	claims, err := s.accessClaims(ctx, caller, request.Request)
	if err != nil {
		return Token{}, err
	}
	if claims, err = endBy(claims, request.NotAfter); err != nil {
		return Token{}, err
	}
	claims.ClientID = request.ClientID
	entry := issuedEntry("access", claims)
	maps.Copy(entry.Metadata, request.Metadata)
	return s.issueAccess(caller, claims, entry)
}

// endBy makes the token expire no later than the time, unless that is zero.
func endBy(claims identity.Claims, notAfter time.Time) (identity.Claims, error) {
	if !notAfter.IsZero() && notAfter.Before(claims.ExpiresAt) {
		claims.ExpiresAt = notAfter.Truncate(time.Second)
	}
	if !claims.ExpiresAt.After(claims.IssuedAt) {
		return identity.Claims{}, identity.ErrInvalidGrant.Saying("The grant has expired")
	}
	return claims, nil
}
