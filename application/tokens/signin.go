package tokens

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// workingDay is how long a person stays signed in.
const workingDay = 10 * time.Hour

// SignIn exchanges an admin's API token for a session that lasts a working day. It needs admin:read.
func (s *Service) SignIn(ctx context.Context, caller identity.Principal) (Token, error) {
	caller, err := s.buyer(ctx, caller, identity.ViaAPIToken)
	if err != nil {
		return Token{}, err
	}
	if err := caller.Need(identity.AdminRead); err != nil {
		return Token{}, err
	}
	claims := newClaims(identity.ForSession, caller, caller.Scopes(), workingDay)
	if err := s.journal.Record(caller, issuedEntry("console", claims)); err != nil {
		return Token{}, err
	}
	jwt, err := s.signer.Sign(claims)
	return Token{JWT: jwt, Claims: claims}, err
}
