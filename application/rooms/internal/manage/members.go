package manage

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Participant is a member with its agent.
type Participant struct {
	messaging.Member
	Agent identity.Agent
}

// Members lists a room's members in the order they joined. It needs what Get needs.
func (s *Service) Members(ctx context.Context, caller identity.Principal, ref string) ([]Participant, error) {
	room, err := s.readable(ctx, caller, ref)
	if err != nil {
		return nil, err
	}
	members, err := s.store.Members.OfRooms(ctx, room.ID)
	if err != nil {
		return nil, err
	}
	ids := make([]string, len(members))
	for i, member := range members {
		ids[i] = member.AgentID
	}
	agents, err := s.rosters.AgentsByRef(ctx, room.WorkspaceID, ids)
	participants := make([]Participant, len(members))
	for i, member := range members {
		participants[i] = Participant{Member: member, Agent: agents[member.AgentID]}
	}
	return participants, err
}

// AddMember puts an agent of the room's workspace in it, and on its open sockets at once. It needs
// admin:write, or the owner with messages:write.
func (s *Service) AddMember(ctx context.Context, caller identity.Principal, roomRef, agentRef string) (added Participant, err error) {
	err = s.changeMember(ctx, caller, roomRef, agentRef, audit.MemberAdded, func(ctx context.Context, room messaging.Room, agent identity.Agent) error {
		if agent.Status == identity.Decommissioned {
			return identity.ErrDecommissioned.Saying("A decommissioned agent cannot join a room")
		}
		added = Participant{Member: room.Admit(agent.ID), Agent: agent}
		count, err := s.store.Members.Add(ctx, []messaging.Member{added.Member})
		if err == nil && count == 0 {
			return messaging.ErrAlreadyMember
		}
		return err
	})
	return added, err
}

// RemoveMember takes an agent out of a room, and off its open sockets at once. It needs
// admin:write, or the owner with messages:write.
func (s *Service) RemoveMember(ctx context.Context, caller identity.Principal, roomRef, agentRef string) error {
	return s.changeMember(ctx, caller, roomRef, agentRef, audit.MemberRemoved, func(ctx context.Context, room messaging.Room, agent identity.Agent) error {
		if leaving := agent.ID == caller.AgentID; leaving && agent.ID == room.OwnerID {
			return identity.ErrForbidden.Saying("An owner cannot leave its room; delete the room instead")
		}
		return s.store.Members.Remove(ctx, room.ID, agent.ID)
	})
}

func (s *Service) changeMember(
	ctx context.Context, caller identity.Principal, roomRef, agentRef string, action audit.Action,
	work func(context.Context, messaging.Room, identity.Agent) error,
) error {
	return s.change(ctx, caller, roomRef, func(ctx context.Context, change *journal.Change, room messaging.Room) error {
		if room.Direct {
			return messaging.ErrDirectRoom
		}
		agent, err := s.rosters.AgentIn(ctx, room.WorkspaceID, agentRef)
		if err != nil {
			return err
		}
		recordChange(change, caller, action, room, agent.ID, audit.Metadata{})
		return work(ctx, room, agent)
	})
}

// Direct returns the private room of the caller and another active agent of its
// workspace, and makes it on first use. It needs messages:write.
func (s *Service) Direct(ctx context.Context, caller identity.Principal, agentRef string) (messaging.Room, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesWrite)
	if err != nil {
		return messaging.Room{}, err
	}
	self, err := s.authority.Agent(ctx, caller, caller.AgentID)
	if err != nil {
		return messaging.Room{}, err
	}
	other, err := s.rosters.AgentIn(ctx, caller.WorkspaceID, agentRef)
	if err != nil {
		return messaging.Room{}, err
	}
	if other.ID == self.ID {
		return messaging.Room{}, fault.Field("agentId", "must be another agent than yourself")
	}
	room := messaging.NewDirectRoom(self, other)
	existing, err := s.store.Rooms.BySlug(ctx, room.WorkspaceID, room.Slug)
	if (err == nil || errors.Is(err, messaging.ErrRoomNotFound)) && !caller.Reaches(existing.ID) {
		return messaging.Room{}, identity.ErrConfined
	}
	if !errors.Is(err, messaging.ErrRoomNotFound) && other.Status != identity.Decommissioned {
		return existing, err
	}
	if other.Status != identity.Active {
		return messaging.Room{}, identity.ErrAgentNotActive.Saying("That agent is %s", other.Status)
	}
	if err := s.create(ctx, caller, room, []string{self.ID, other.ID}); !errors.Is(err, messaging.ErrRoomExists) {
		return room, err
	}
	return s.store.Rooms.BySlug(ctx, room.WorkspaceID, room.Slug) // the other agent made it at the same moment
}
