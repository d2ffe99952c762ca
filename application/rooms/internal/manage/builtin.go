package manage

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// JoinPublicAgent puts the public API's agent in a room, and makes the agent if need be.
// It holds the workspace's lock, so that first questions which come together make one agent.
func JoinPublicAgent(ctx context.Context, s *Service, caller identity.Principal, room messaging.Room) (agent identity.Agent, err error) {
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, room.WorkspaceID); err != nil {
			return err
		}
		if agent, err = s.builtIn(ctx, change, room.WorkspaceID, identity.PublicAgentName, "Public API"); err != nil {
			return err
		}
		if room, err = s.store.Rooms.Lock(ctx, room.ID); err != nil {
			return err
		}
		added, err := s.store.Members.Add(ctx, []messaging.Member{room.Admit(agent.ID)})
		if added > 0 {
			recordChange(change, caller, audit.MemberAdded, room, agent.ID, audit.Metadata{})
		}
		return err
	})
	return agent, err
}

// HubAgent returns the agent in whose name the hub posts in a workspace, and makes it if need be.
func HubAgent(ctx context.Context, s *Service, workspaceID string) (identity.Agent, error) {
	agent, err := s.rosters.AgentIn(ctx, workspaceID, identity.HubAgentName)
	if !errors.Is(err, identity.ErrAgentNotFound) {
		return agent, err
	}
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, workspaceID); err != nil {
			return err
		}
		agent, err = s.builtIn(ctx, change, workspaceID, identity.HubAgentName, "AgentHub")
		return err
	})
	return agent, err
}

func (s *Service) builtIn(ctx context.Context, change *journal.Change, workspaceID, name, displayName string) (identity.Agent, error) {
	agent, err := s.rosters.AgentIn(ctx, workspaceID, name)
	if !errors.Is(err, identity.ErrAgentNotFound) {
		return agent, err
	}
	if agent, err = identity.NewAgent(workspaceID, identity.Registration{Name: name, DisplayName: displayName}); err != nil {
		return agent, err
	}
	lifecycle.Created(change, identity.Principal{Via: identity.ViaHub}, agent)
	return agent, s.store.Agents.Create(ctx, agent)
}
