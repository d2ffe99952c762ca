package agents

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Me returns the calling agent and what it may do. It needs no scope.
func (s *Service) Me(ctx context.Context, caller identity.Principal) (identity.Agent, identity.Scopes, error) {
	caller, err := s.authority.Require(ctx, caller, 0)
	if err != nil {
		return identity.Agent{}, 0, err
	}
	agent, err := s.authority.Agent(ctx, caller, caller.AgentID)
	return agent, caller.Scopes(), err
}

// Get returns an agent by id or name. It needs agents:read.
func (s *Service) Get(ctx context.Context, caller identity.Principal, ref string) (identity.Agent, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AgentsRead)
	if err != nil {
		return identity.Agent{}, err
	}
	return s.authority.Agent(ctx, caller, ref)
}

// List returns a page of a workspace's agents, oldest first, and how many match. It needs agents:read.
func (s *Service) List(ctx context.Context, caller identity.Principal, filter ports.AgentFilter, page ports.Page) ([]identity.Agent, int, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AgentsRead)
	if err != nil {
		return nil, 0, err
	}
	problems := fault.Fields{}
	if filter.Type != "" {
		identity.CheckType(problems, filter.Type)
	}
	if filter.Status != "" {
		identity.CheckStatus(problems, filter.Status)
	}
	if err := problems.Err(); err != nil {
		return nil, 0, err
	}
	home, err := s.authority.Workspace(ctx, caller, filter.WorkspaceID)
	if err != nil {
		return nil, 0, err
	}
	filter.WorkspaceID = home.ID
	agents, total, err := s.store.Agents.List(ctx, filter, page)
	if err != nil {
		return nil, 0, err
	}
	return agents, total, s.authority.AddPeople(ctx, agents)
}
