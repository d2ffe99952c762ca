package delegation

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Request says how much narrower the new token is. The zero value narrows only its lifetime and its right to create credentials.
type Request struct {
	// Scope is a space-separated list.
	Scope string
	// Resources may name only the hub, or its MCP endpoint.
	Resources []string
	// Rooms, unless nil, confines the token to these rooms of the agent, by id or slug.
	Rooms []string
	// Lifetime, unless nil, is cut to that of an access token.
	Lifetime  *time.Duration
	ActorName string
}

// Exchange gives the caller a bound token that allows no more than its own, and ends no later. It needs no scope.
func (s *Service) Exchange(ctx context.Context, caller identity.Principal, request Request) (tokens.Token, error) {
	caller, err := s.authority.Require(ctx, caller, 0)
	if err != nil {
		return tokens.Token{}, err
	}
	if err := request.validate(caller); err != nil {
		return tokens.Token{}, err
	}
	d := nextInChain(caller, request.ActorName)
	// The token names its own record in place of a credential, so it is worthless to a hub that cannot read that record.
	claims := identity.Claims{
		Use: identity.ForAccess, ID: d.ID, CredentialID: d.ID, Subject: caller.AgentID, WorkspaceID: caller.WorkspaceID,
		Generation: caller.Generation, Role: caller.Role, IssuedAt: time.Now().Truncate(time.Second), Delegation: &d,
	}
	if d.RoomIDs, err = s.roomIDs(ctx, caller, request.Rooms); err != nil {
		return tokens.Token{}, err
	}
	if claims.Scopes, err = scopes(caller, request.Scope, d.RoomIDs != nil); err != nil {
		return tokens.Token{}, err
	}
	if claims.Audience, err = s.audience(caller, request.Resources); err != nil {
		return tokens.Token{}, err
	}
	if d.ExpiresAt, err = s.expiry(ctx, caller, claims.IssuedAt, request.Lifetime); err != nil {
		return tokens.Token{}, err
	}
	claims.ExpiresAt = d.ExpiresAt
	jwt, err := s.signer.Sign(claims)
	if err != nil {
		return tokens.Token{}, err
	}
	return tokens.Token{JWT: jwt, Claims: claims}, s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		metadata := audit.Metadata{"kind": "delegated", "jti": d.ID, "scope": claims.Scopes.String(), "act": d.Chain()}
		if d.RoomIDs != nil {
			metadata["rooms"] = strings.Join(d.RoomIDs, " ")
		}
		change.Audit(caller, audit.Entry{Action: audit.TokenIssued, AgentID: caller.AgentID, Metadata: metadata})
		return s.store.Delegations.Add(ctx, d)
	})
}

func nextInChain(caller identity.Principal, actorName string) identity.Delegation {
	parent := cmp.Or(caller.Delegation, &identity.Delegation{})
	d := identity.Delegation{
		ID: stamp.NewID(), CredentialID: caller.CredentialID, Actors: slices.Concat(parent.Actors, []string{cmp.Or(actorName, defaultActorName)}),
	}
	if caller.JWT.ID != "" {
		d.ParentIDs = slices.Concat(parent.ParentIDs, []string{caller.JWT.ID})
	}
	return d
}
