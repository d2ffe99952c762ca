package tokens

import (
	"cmp"
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// signInLifetime is how long a person stays signed in.
const signInLifetime = 10 * time.Hour

// SignIn exchanges an admin's API token for a session that lasts a working day. It needs admin:read.
func (s *Service) SignIn(ctx context.Context, caller identity.Principal) (Token, error) {
	caller, err := s.authorizeExchange(ctx, caller, identity.ViaAPIToken)
	if err != nil {
		return Token{}, err
	}
	if !caller.IsAdmin() {
		return Token{}, identity.ErrForbidden.Saying("Only an admin can sign in, and this token is an ordinary agent's")
	}
	if err := caller.Need(identity.AdminRead); err != nil {
		return Token{}, err
	}
	claims, err := s.newClaims(ctx, identity.ForSession, caller, caller.Scopes(), signInLifetime)
	if err != nil {
		return Token{}, err
	}
	if err := s.journal.Record(caller, issuedEntry("console", claims)); err != nil {
		return Token{}, err
	}
	jwt, err := s.signer.Sign(claims)
	return Token{JWT: jwt, Claims: claims}, err
}

// SignedIn returns the admin whom a session from SignIn stands for. It revokes the
// session of one who has lost the role, so that the role does not bring it back.
func (s *Service) SignedIn(ctx context.Context, session string, origin identity.Origin) (identity.Principal, error) {
	caller, err := s.authority.Authenticate(ctx, session, origin)
	if err == nil && !caller.IsAdmin() {
		return identity.Principal{}, cmp.Or[error](s.Revoke(ctx, caller, session), identity.ErrUnauthenticated)
	}
	return caller, err
}
