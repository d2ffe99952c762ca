package rooms

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// Get returns a room by id or slug: with messages:read one's own, with admin:read any.
func (s *Service) Get(ctx context.Context, caller identity.Principal, ref string) (messaging.Room, error) {
	room, err := s.browse(ctx, caller, ref)
	if err != nil {
		return messaging.Room{}, err
	}
	return s.store.Rooms.Get(ctx, room.ID)
}

func (s *Service) browse(ctx context.Context, caller identity.Principal, ref string) (*roster, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead|identity.AdminRead)
	if err != nil {
		return nil, err
	}
	return s.asReader(ctx, caller, ref)
}

// List returns rooms, oldest first: with messages:read one's own, with admin:read all of a workspace.
func (s *Service) List(ctx context.Context, caller identity.Principal, workspaceID string) ([]messaging.Room, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead|identity.AdminRead)
	if err != nil {
		return nil, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return nil, err
	}
	if !readsAll(caller) && home.ID == caller.WorkspaceID {
		return s.roomsOf(ctx, caller.AgentID)
	}
	if err := caller.Need(identity.AdminRead); err != nil {
		return nil, err
	}
	return s.store.Rooms.List(ctx, home.ID)
}

// Joined returns the rooms of which the caller is a member, oldest first. It needs messages:read.
func (s *Service) Joined(ctx context.Context, caller identity.Principal) ([]messaging.Room, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return nil, err
	}
	return s.roomsOf(ctx, caller.AgentID)
}

func (s *Service) roomsOf(ctx context.Context, agentID string) ([]messaging.Room, error) {
	memberships, err := s.store.Members.OfAgent(ctx, agentID)
	rooms := make([]messaging.Room, len(memberships))
	for i, membership := range memberships {
		rooms[i] = membership.Room
	}
	return rooms, err
}

// Peer is an agent as the others of its workspace see it.
type Peer struct {
	identity.Agent
	// Online means that it has an open socket, on any node.
	Online bool
}

// Directory returns the active agents of a workspace, by default the caller's. It needs messages:read or agents:read.
func (s *Service) Directory(ctx context.Context, caller identity.Principal, workspaceID string) ([]Peer, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead|identity.AgentsRead)
	if err != nil {
		return nil, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return nil, err
	}
	agents, _, err := s.store.Agents.List(ctx, ports.AgentFilter{WorkspaceID: home.ID, Status: identity.Active}, ports.Page{})
	peers := make([]Peer, len(agents))
	for i, agent := range agents {
		peers[i] = Peer{Agent: agent, Online: s.hub.online(agent.ID)}
	}
	return peers, err
}
