package agents

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Update changes an agent. It needs agents:write. An agent may change its own
// metadata; role, status, capabilities and other agents need an admin, and making,
// unmaking, suspending or reactivating an admin needs admin:write.
func (s *Service) Update(ctx context.Context, caller identity.Principal, ref string, update identity.Update) (identity.Agent, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AgentsWrite)
	if err != nil {
		return identity.Agent{}, err
	}
	agent, err := s.authority.SelfOrManaged(ctx, caller, ref)
	if err != nil {
		return identity.Agent{}, err
	}
	if update.Privileged() && !caller.IsAdmin() {
		return identity.Agent{}, identity.ErrForbidden.Saying("Only an admin may change an agent's role, status or capabilities")
	}
	err = s.change(ctx, agent, func(ctx context.Context, change *journal.Change, before identity.Agent) (err error) {
		var changed []string
		if agent, changed, err = before.Apply(update); err != nil || len(changed) == 0 {
			return err
		}
		if err := s.checkRoleAndStatusChange(ctx, caller, before, agent); err != nil {
			return err
		}
		return lifecycle.Update(ctx, s.store, change, caller, agent, changed)
	})
	return agent, err
}

// Decommission ends an agent for good and revokes its credentials. It needs what Update needs to change a status.
func (s *Service) Decommission(ctx context.Context, caller identity.Principal, ref string) error {
	_, err := s.Update(ctx, caller, ref, identity.Update{Status: new(identity.Decommissioned)})
	if errors.Is(err, identity.ErrDecommissioned) {
		return identity.ErrAlreadyDecommissioned
	}
	return err
}

func (s *Service) checkRoleAndStatusChange(ctx context.Context, caller identity.Principal, before, after identity.Agent) error {
	if before.Role == after.Role && before.Status == after.Status {
		return nil
	}
	if after.BuiltIn() && (after.Role != identity.RoleAgent || after.Status == identity.Decommissioned) {
		return identity.ErrBuiltIn
	}
	for _, role := range [...]identity.Role{before.Role, after.Role} {
		if err := requireScopeForAdmin(caller, role); err != nil {
			return err
		}
	}
	if err := s.checkNewAdmin(ctx, caller, after); err != nil {
		return err
	}
	if !before.IsOperator() || after.IsOperator() {
		return nil
	}
	operators, err := s.count(ctx, ports.AgentFilter{WorkspaceID: before.WorkspaceID, Role: identity.RoleAdmin, Status: identity.Active})
	if err == nil && operators <= 1 {
		return identity.ErrLastAdmin
	}
	return err
}
