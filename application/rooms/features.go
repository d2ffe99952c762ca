package rooms

import (
	"context"

	"github.com/agenthub-go/agenthub/application/rooms/internal/manage"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/application/rooms/internal/sending"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// The methods in this file are for the use cases of other features, which check their own scopes.

// MemberRoom returns a room, by id or slug, of which the caller is a member. It answers from memory,
// so the room's Head is not current. It must not be called inside a transaction.
func (s *Service) MemberRoom(ctx context.Context, caller identity.Principal, ref string) (messaging.Room, error) {
	return s.cachedRoom(ctx, caller, ref, s.rosters.AsMember)
}

// ReadableRoom is MemberRoom, and with admin:read also returns any other room that the caller sees.
func (s *Service) ReadableRoom(ctx context.Context, caller identity.Principal, ref string) (messaging.Room, error) {
	return s.cachedRoom(ctx, caller, ref, s.rosters.AsReader)
}

func (s *Service) cachedRoom(
	ctx context.Context, caller identity.Principal, ref string, find func(context.Context, identity.Principal, string) (*roster.Roster, error),
) (messaging.Room, error) {
	caller, err := s.authority.Require(ctx, caller, 0)
	if err != nil {
		return messaging.Room{}, err
	}
	room, err := find(ctx, caller, ref)
	if err != nil {
		return messaging.Room{}, err
	}
	return room.Room, nil
}

// Announce posts a message as the built-in agent identity.HubAgentName, even in a paused room, and does not count
// it as a turn. It mentions only the members whose ids are in draft.Mentions, whatever the body says. A draft with a
// ClientID is posted once. It has no caller, so no transport may offer it. It must not be called inside a transaction.
func (s *Service) Announce(ctx context.Context, roomID string, draft messaging.Draft) (Sent, error) {
	room, err := s.rosters.Get(ctx, roomID)
	if err != nil {
		return Sent{}, err
	}
	author, err := manage.HubAgent(ctx, s.manageService, room.WorkspaceID)
	if err != nil {
		return Sent{}, err
	}
	return sending.Announce(s.sendingService, author, room, draft)
}
