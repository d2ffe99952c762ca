package tokens

import (
	"cmp"
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// signInLifetime is how long a person stays signed in.
const signInLifetime = 10 * time.Hour

// SignIn exchanges an API token for a session that lasts a working day. It needs admin:read of an admin, and messages:read of anyone else.
func (s *Service) SignIn(ctx context.Context, caller identity.Principal) (Token, error) {
	caller, err := s.authorizeExchange(ctx, caller, identity.ViaAPIToken)
	if err != nil {
		return Token{}, err
	}
	if err := caller.Need(caller.Role.ConsoleScope()); err != nil {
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

// SignedIn returns whom a session from SignIn stands for. It revokes the session of
// an admin who has lost the role, so that the role does not bring it back.
func (s *Service) SignedIn(ctx context.Context, session string, origin identity.Origin) (identity.Principal, error) {
	caller, err := s.authority.Authenticate(ctx, session, origin)
	if err != nil {
		return caller, err
	}
	claims, err := s.authority.Claims(ctx, session)
	if err != nil {
		return identity.Principal{}, err
	}
	if claims.Role == identity.RoleAdmin && !caller.IsAdmin() {
		return identity.Principal{}, cmp.Or[error](s.Revoke(ctx, caller, session), identity.ErrUnauthenticated)
	}
	caller.Browser = !caller.Bound
	return caller, nil
}
