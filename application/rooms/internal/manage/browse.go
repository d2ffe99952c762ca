package manage

import (
	"context"

	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Get returns a room by id or slug: with messages:read one's own, with admin:read any.
func (s *Service) Get(ctx context.Context, caller identity.Principal, ref string) (messaging.Room, error) {
	room, err := s.readable(ctx, caller, ref)
	if err != nil {
		return messaging.Room{}, err
	}
	current, err := s.store.Rooms.Get(ctx, room.ID)
	current.OwnerID = room.OwnerID
	return current, err
}

func (s *Service) readable(ctx context.Context, caller identity.Principal, ref string) (*roster.Roster, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead|identity.AdminRead)
	if err != nil {
		return nil, err
	}
	return s.rosters.AsReader(ctx, caller, ref)
}

// List returns rooms, oldest first: with messages:read one's own, with admin:read all of a workspace.
func (s *Service) List(ctx context.Context, caller identity.Principal, workspaceID string) ([]messaging.Room, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead|identity.AdminRead)
	if err != nil {
		return nil, err
	}
	target, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return nil, err
	}
	if !roster.ReadsAll(caller) && target.ID == caller.WorkspaceID {
		return s.roomsOf(ctx, caller)
	}
	if err := caller.Need(identity.AdminRead); err != nil {
		return nil, err
	}
	rooms, err := s.store.Rooms.List(ctx, target.ID)
	if err != nil {
		return nil, err
	}
	return rooms, roster.SetOwners(ctx, s.store, rooms)
}

// Joined returns the rooms of which the caller is a member, oldest first. It needs messages:read.
func (s *Service) Joined(ctx context.Context, caller identity.Principal) ([]messaging.Room, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return nil, err
	}
	return s.roomsOf(ctx, caller)
}

func (s *Service) roomsOf(ctx context.Context, caller identity.Principal) ([]messaging.Room, error) {
	memberships, err := roster.Memberships(ctx, s.store.Members, caller)
	if err != nil {
		return nil, err
	}
	rooms := make([]messaging.Room, len(memberships))
	for i, membership := range memberships {
		rooms[i] = membership.Room
	}
	return rooms, roster.SetOwners(ctx, s.store, rooms)
}
