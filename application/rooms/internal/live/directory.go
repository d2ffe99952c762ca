package live

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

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
