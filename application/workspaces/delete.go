package workspaces

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// sweepSize bounds what one transaction ends, so that emptying a large workspace holds up no other writer for long.
const sweepSize = 200

// Delete ends a workspace and every credential in it at once, and then empties
// it, keeping its audit events. It needs an operator with admin:write.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, id string) error {
	caller, err := s.operator(ctx, caller, identity.AdminWrite)
	if err != nil {
		return err
	}
	w, err := s.findByID(ctx, caller, id)
	if err != nil {
		return err
	}
	if w.ID == workspace.DefaultID {
		return workspace.ErrInUse.Saying("The workspace %s holds the operators, and cannot be deleted", w.ID)
	}
	err = s.change(ctx, caller, w.ID, func(ctx context.Context, change *journal.Change) error {
		children, err := s.store.Workspaces.Children(ctx, w.ID)
		if err != nil {
			return err
		}
		if len(children) > 0 {
			return workspace.ErrInUse
		}
		if err := change.WorkspaceDeleted(ctx, caller, w.ID); err != nil {
			return err
		}
		change.Audit(caller, audit.Entry{Action: audit.WorkspaceDeleted, WorkspaceID: w.ID, Metadata: audit.Metadata{"name": w.Name}})
		change.Notify(ports.WorkspaceChanged, w.ID)
		return s.store.Workspaces.Delete(ctx, ports.Deletion{WorkspaceID: w.ID, AgentID: caller.AgentID, CredentialID: caller.CredentialID})
	})
	if err != nil {
		return err
	}
	// The deletion stands either way: Run finishes what a failure, a crash or this limit leaves.
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	_ = every.UntilDone(s.sweep)(ctx)
	return nil
}

// Run empties deleted workspaces until the context ends.
func (s *Service) Run(ctx context.Context) {
	every.Job{Name: "empty deleted workspaces", Interval: 15 * time.Second, Do: every.UntilDone(s.sweep)}.Run(ctx, s.logger)
}

// sweepStep ends up to sweepSize things of one kind in a workspace, and returns how many it found.
type sweepStep func(ctx context.Context, change *journal.Change, actor identity.Principal, workspaceID string) (int, error)

func (s *Service) sweep(ctx context.Context) (more bool, err error) {
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) (err error) {
		var deletion ports.Deletion
		if deletion, more, err = s.store.Workspaces.LockDeletion(ctx); err != nil || !more {
			return err
		}
		actor := identity.Principal{AgentID: deletion.AgentID, CredentialID: deletion.CredentialID}
		for _, step := range []sweepStep{s.sweepCredentials, sweepFeatures, s.sweepAgents} {
			if found, err := step(ctx, change, actor, deletion.WorkspaceID); err != nil || found > 0 {
				return err
			}
		}
		return s.store.Workspaces.FinishDeletion(ctx, deletion.WorkspaceID)
	})
	return more, err
}

func (s *Service) sweepCredentials(ctx context.Context, change *journal.Change, actor identity.Principal, workspaceID string) (int, error) {
	filter := ports.CredentialFilter{WorkspaceID: workspaceID, Revoked: new(false)}
	credentials, _, err := s.store.Credentials.List(ctx, filter, ports.Page{Limit: sweepSize})
	if err != nil {
		return 0, err
	}
	for _, credential := range credentials {
		if err := lifecycle.Revoke(ctx, s.store, change, actor, credential); err != nil {
			return 0, err
		}
	}
	return len(credentials), nil
}

func sweepFeatures(ctx context.Context, change *journal.Change, actor identity.Principal, workspaceID string) (int, error) {
	return change.EmptyWorkspace(ctx, actor, workspaceID)
}

func (s *Service) sweepAgents(ctx context.Context, change *journal.Change, actor identity.Principal, workspaceID string) (found int, err error) {
	for _, status := range []identity.Status{identity.Active, identity.Suspended} {
		agents, _, err := s.store.Agents.List(ctx, ports.AgentFilter{WorkspaceID: workspaceID, Status: status}, ports.Page{Limit: sweepSize / 2})
		if err != nil {
			return 0, err
		}
		for _, agent := range agents {
			agent, changed, err := agent.Apply(identity.Update{Status: new(identity.Decommissioned)})
			if err != nil {
				return 0, err
			}
			if err := lifecycle.Update(ctx, s.store, change, actor, agent, changed); err != nil {
				return 0, err
			}
		}
		found += len(agents)
	}
	return found, nil
}
