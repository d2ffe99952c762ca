package agents

import (
	"context"
	"errors"
	"strconv"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Register creates an agent in the named workspace, or the caller's. It needs an
// admin with agents:write, and admin:write as well to make an admin.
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
		if err := s.checkAgentLimit(ctx, agent); err != nil {
			return err
		}
		if agent, err = s.createUnderFreeName(ctx, agent, r); err != nil {
			return err
		}
		lifecycle.Created(change, caller, agent)
		return nil
	})
	return agent, err
}

func (s *Service) checkAgentLimit(ctx context.Context, agent identity.Agent) error {
	if agent.Email != "" {
		taken, err := s.count(ctx, ports.AgentFilter{WorkspaceID: agent.WorkspaceID, Email: agent.Email})
		if err != nil {
			return err
		}
		if taken > 0 {
			return alreadyExists("email")
		}
	}
	if s.settings.MaxAgents == 0 {
		return nil
	}
	present := 0
	for _, status := range []identity.Status{identity.Active, identity.Suspended} {
		count, err := s.count(ctx, ports.AgentFilter{WorkspaceID: agent.WorkspaceID, Status: status})
		if err != nil {
			return err
		}
		present += count
	}
	if present >= s.settings.MaxAgents {
		return identity.ErrQuotaExceeded.Saying("The workspace has its limit of %d agents (AGENTHUB_MAX_AGENTS)", s.settings.MaxAgents)
	}
	return nil
}

// createUnderFreeName numbers a name that was made from the e-mail until it is free. A chosen name is never changed.
func (s *Service) createUnderFreeName(ctx context.Context, agent identity.Agent, r identity.Registration) (identity.Agent, error) {
	const numberedAttempts = 20
	base := agent.Name
	for attempt := 2; ; attempt++ {
		var err error = identity.ErrAgentExists // the built-in agent's name is taken even before that is made
		if !agent.BuiltIn() {
			err = s.store.Agents.Create(ctx, agent)
		}
		if !errors.Is(err, identity.ErrAgentExists) {
			return agent, err
		}
		if r.Name != "" || attempt > numberedAttempts+1 {
			return agent, alreadyExists("name")
		}
		agent.Name = base + "-" + strconv.Itoa(attempt)
		if attempt > numberedAttempts {
			agent.Name = base + "-" + agent.ID[len(agent.ID)-12:]
		}
	}
}

func (s *Service) count(ctx context.Context, filter ports.AgentFilter) (int, error) {
	_, total, err := s.store.Agents.List(ctx, filter, ports.Page{Limit: 1})
	return total, err
}

func alreadyExists(field string) error {
	failure := identity.ErrAgentExists.Saying("An agent with this %s already exists", field)
	failure.Details = map[string]string{field: "is taken"}
	return failure
}
