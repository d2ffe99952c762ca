package manage

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

const maxInitialMembers = 10_000

// NewRoom describes a room to create.
type NewRoom struct {
	// WorkspaceID defaults to the caller's.
	WorkspaceID   string
	Slug          string
	Name          string
	MaxAgentTurns int
	// Members are ids or names of the workspace's agents.
	Members []string
	// Owned makes the caller the room's owner, who may rename and delete it and change its members.
	Owned bool
	// RetentionDays is as for messaging.RetentionOf. Only an admin may set it.
	RetentionDays float64
}

// Create makes a room, with the caller in it if the workspace is its own. It needs admin:write, or
// for an owned room messages:write.
func (s *Service) Create(ctx context.Context, caller identity.Principal, request NewRoom) (messaging.Room, error) {
	caller, err := s.authorizeCreation(ctx, caller, request)
	if err != nil {
		return messaging.Room{}, err
	}
	target, err := s.authority.Workspace(ctx, caller, request.WorkspaceID)
	if err != nil {
		return messaging.Room{}, err
	}
	room, err := messaging.NewRoom(target.ID, request.Slug, request.Name, request.MaxAgentTurns, caller.AgentID)
	if err != nil {
		return messaging.Room{}, err
	}
	if request.RetentionDays != 0 {
		if err := s.allowRetention(ctx, caller); err != nil {
			return messaging.Room{}, err
		}
		if room.Retention, err = messaging.RetentionOf(request.RetentionDays); err != nil {
			return messaging.Room{}, err
		}
	}
	if request.Owned {
		room.OwnerID = caller.AgentID
	}
	if len(request.Members) > maxInitialMembers {
		return messaging.Room{}, fault.Field("members", fmt.Sprintf("must have at most %d entries", maxInitialMembers))
	}
	agentIDs, err := s.rosters.AgentIDs(ctx, target.ID, "members", request.Members)
	if err != nil {
		return messaging.Room{}, err
	}
	if caller.WorkspaceID == target.ID && !slices.Contains(agentIDs, caller.AgentID) {
		agentIDs = append(agentIDs, caller.AgentID)
	}
	return room, s.create(ctx, caller, room, agentIDs)
}

func (s *Service) create(ctx context.Context, caller identity.Principal, room messaging.Room, agentIDs []string) error {
	members := make([]messaging.Member, len(agentIDs))
	for i, agentID := range agentIDs {
		members[i] = room.Admit(agentID)
	}
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		// A room made while its workspace is being deleted would never be removed.
		if err := s.store.Workspaces.Lock(ctx, room.WorkspaceID); err != nil {
			return err
		}
		if err := s.store.Rooms.Create(ctx, room); err != nil {
			return err
		}
		metadata := audit.Metadata{"members": strconv.Itoa(len(members))}
		if room.OwnerID != "" {
			if err := s.addOwner(ctx, room); err != nil {
				return err
			}
			metadata["ownerId"] = room.OwnerID
		}
		if err := s.storeRetention(ctx, 0, room, metadata); err != nil {
			return err
		}
		recordChange(change, caller, audit.RoomCreated, room, caller.AgentID, metadata)
		_, err := s.store.Members.Add(ctx, members)
		return err
	})
}

// Update changes a room's settings. It needs admin:write, or for the name alone the owner with messages:write.
func (s *Service) Update(ctx context.Context, caller identity.Principal, ref string, settings messaging.RoomSettings) (updated messaging.Room, err error) {
	if settings.MaxAgentTurns != nil {
		if _, err := s.authority.Require(ctx, caller, identity.AdminWrite); err != nil {
			return messaging.Room{}, err
		}
	}
	if settings.RetentionDays != nil {
		if err := s.allowRetention(ctx, caller); err != nil {
			return messaging.Room{}, err
		}
	}
	err = s.change(ctx, caller, ref, func(ctx context.Context, change *journal.Change, room messaging.Room) (err error) {
		if updated, err = room.Apply(settings); err != nil {
			return err
		}
		metadata := audit.Metadata{"maxAgentTurns": strconv.Itoa(updated.MaxAgentTurns)}
		if err := s.storeRetention(ctx, room.Retention, updated, metadata); err != nil {
			return err
		}
		recordChange(change, caller, audit.RoomUpdated, room, caller.AgentID, metadata)
		return s.store.Rooms.Update(ctx, updated)
	})
	return updated, err
}

// change runs work for an admin or the owner, on the room as it is stored and locked.
func (s *Service) change(
	ctx context.Context, caller identity.Principal, ref string, work func(context.Context, *journal.Change, messaging.Room) error,
) error {
	found, err := s.managedRoom(ctx, caller, ref)
	if err != nil {
		return err
	}
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		room, err := s.store.Rooms.Lock(ctx, found.ID)
		if err != nil {
			return err
		}
		room.OwnerID = found.OwnerID
		return work(ctx, change, room)
	})
}

func recordChange(change *journal.Change, actor identity.Principal, action audit.Action, room messaging.Room, agentID string, metadata audit.Metadata) {
	metadata["roomId"], metadata["slug"] = room.ID, room.Slug
	change.Audit(actor, audit.Entry{Action: action, WorkspaceID: room.WorkspaceID, AgentID: agentID, Metadata: metadata})
	change.Notify(ports.RoomChanged, room.ID)
}
