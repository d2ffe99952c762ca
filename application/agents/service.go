// Package agents holds the use cases of the registry: agents and their credentials.
package agents

import (
	"context"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	TokenStyle identity.TokenStyle
	// MaxAgents is how many agents a workspace may have, not counting decommissioned ones; 0 means any number.
	MaxAgents int
}

// Service manages agents and their credentials.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	hasher    ports.TokenHasher
}

// New returns the registry's use cases.
func New(settings Settings, store ports.Storage, authority *access.Authority, j *journal.Journal, hasher ports.TokenHasher) *Service {
	return &Service{settings: settings, store: store, authority: authority, journal: j, hasher: hasher}
}

// change runs work on the agent as it is stored, with its workspace locked. That
// one lock orders all changes to a workspace's agents and credentials, which is
// what keeps quotas and the last operator safe from races.
func (s *Service) change(
	ctx context.Context, agent identity.Agent, work func(context.Context, *journal.Change, identity.Agent) error,
) error {
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, agent.WorkspaceID); err != nil {
			return err
		}
		current, err := s.authority.StoredAgent(ctx, agent.ID)
		if err != nil {
			return err
		}
		return work(ctx, change, current)
	})
}

// requireScopeForAdmin keeps a token without admin:write from reaching admin power through an admin's record.
func requireScopeForAdmin(caller identity.Principal, role identity.Role) error {
	if role == identity.RoleAdmin {
		return caller.Need(identity.AdminWrite)
	}
	return nil
}

// checkNewAdmin keeps a workspace's admin from getting round an operator's stop, which does not apply to admins.
func (s *Service) checkNewAdmin(ctx context.Context, caller identity.Principal, agent identity.Agent) error {
	if caller.IsOperator() || agent.Role != identity.RoleAdmin || agent.Status != identity.Active {
		return nil
	}
	for _, id := range [...]string{workspace.Everywhere, agent.WorkspaceID} {
		killSwitch, err := s.store.KillSwitches.Get(ctx, id)
		if err != nil {
			return err
		}
		if killSwitch.Stopped && killSwitch.ByOperator {
			return identity.ErrForbidden.Saying("An operator stopped this workspace, so only an operator can add an admin to it")
		}
	}
	return nil
}
