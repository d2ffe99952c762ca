package manage

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const maxOwnedRooms = 100

var errNoOwnedRooms = fault.ErrUnsupported.Saying("Owned rooms are off: this hub's store lacks Storage.OwnedRooms")

func (s *Service) authorizeCreation(ctx context.Context, caller identity.Principal, request NewRoom) (identity.Principal, error) {
	if caller.Confined() {
		return caller, identity.ErrConfined.Saying("This token is confined to its rooms, and cannot create another")
	}
	if !request.Owned {
		caller, err := s.authority.Require(ctx, caller, identity.AdminWrite)
		if errors.Is(err, identity.ErrForbidden) && caller.AgentID != "" {
			err = identity.ErrForbidden.Saying(`This needs an admin; with "owned": true any agent can create a room of its own`)
		}
		return caller, err
	}
	caller, err := s.authority.Require(ctx, caller, identity.MessagesWrite)
	switch workspaceID := stamp.Canonical(request.WorkspaceID); {
	case err != nil:
		return caller, err
	case s.store.OwnedRooms == nil:
		return caller, errNoOwnedRooms
	case workspaceID != "" && workspaceID != caller.WorkspaceID && caller.IsOperator():
		return caller, fault.Field("owned", "cannot be set for a room in another workspace")
	case request.Slug == messaging.PublicChatSlug && !caller.Scopes().Has(identity.AdminWrite):
		return caller, identity.ErrForbidden.Saying("Only an admin may create the room %s", messaging.PublicChatSlug)
	case request.MaxAgentTurns != 0:
		return caller, caller.Need(identity.AdminWrite)
	default:
		return caller, nil
	}
}

// addOwner runs with the workspace locked, so that requests which race cannot pass the limit together.
func (s *Service) addOwner(ctx context.Context, room messaging.Room) error {
	allowed, err := s.store.OwnedRooms.Allowed(ctx, room.WorkspaceID)
	if err != nil {
		return err
	}
	if !allowed {
		return identity.ErrForbidden.Saying("An admin has turned owned rooms off in this workspace")
	}
	owned, err := s.store.OwnedRooms.Count(ctx, room.OwnerID)
	if err != nil {
		return err
	}
	if owned >= maxOwnedRooms {
		return messaging.ErrTooManyOwnedRooms
	}
	return s.store.OwnedRooms.Add(ctx, room.ID, room.OwnerID)
}

// managedRoom returns a room that the caller may change. An owner whom an admin has removed from its room no longer may.
func (s *Service) managedRoom(ctx context.Context, caller identity.Principal, ref string) (*roster.Roster, error) {
	caller, refusal := s.authority.Require(ctx, caller, identity.AdminWrite)
	if refusal == nil {
		return s.rosters.Find(ctx, caller, ref)
	}
	if !errors.Is(refusal, identity.ErrForbidden) && !errors.Is(refusal, identity.ErrInsufficientScope) {
		return nil, refusal
	}
	room, err := s.rosters.Find(ctx, caller, ref)
	switch {
	case err != nil && !fault.Is(err, fault.NotFound):
		return nil, err
	case err != nil || room.OwnerID != caller.AgentID || !room.Has(caller.AgentID):
		return nil, refusal
	default:
		return room, caller.Need(identity.MessagesWrite)
	}
}
