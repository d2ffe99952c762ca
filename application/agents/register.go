package agents

import (
	"context"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Register creates an agent in the named workspace, or the caller's. It needs an
// admin with agents:write, and admin:write as well to make an admin or a person.
func (s *Service) Register(ctx context.Context, caller identity.Principal, workspaceID string, r identity.Registration) (identity.Agent, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AgentsWrite)
	if err != nil {
		return identity.Agent{}, err
	}
	if !caller.IsAdmin() {
		return identity.Agent{}, identity.ErrForbidden.Saying("Only an admin may register agents")
	}
	if err := requireScopeForAdmin(caller, r.Role); err != nil {
		return identity.Agent{}, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return identity.Agent{}, err
	}
	agent, err := identity.NewAgent(home.ID, r)
	if err != nil {
		return identity.Agent{}, err
	}
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, home.ID); err != nil {
			return err
		}
		if err := s.checkNewAdmin(ctx, caller, agent); err != nil {
			return err
		}
		if agent.IsPerson() { // an e-mail address lets its owner sign in, so it is as good as a credential
			if err := s.authority.RequireSignInManager(ctx, caller); err != nil {
				return err
			}
		}
		agent, err = lifecycle.Register(ctx, s.store, change, caller,
			lifecycle.Registration{Agent: agent, NameIsDerived: r.Name == "", MaxAgents: s.settings.MaxAgents})
		return err
	})
	return agent, err
}

func (s *Service) count(ctx context.Context, filter ports.AgentFilter) (int, error) {
	return lifecycle.Count(ctx, s.store, filter)
}
