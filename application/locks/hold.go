package locks

import (
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Renew makes a live lock last from now, for a new time or else its usual one. It needs tasks:write, and the holder.
func (s *Service) Renew(ctx context.Context, caller identity.Principal, id string, ttl *time.Duration) (Held, error) {
	var renewed lock.Lock
	err := s.change(ctx, caller, id, func(ctx context.Context, _ *journal.Change, caller identity.Principal, l lock.Lock, now time.Time) (err error) {
		if l.HolderID != caller.AgentID {
			return identity.ErrForbidden.Saying("Only its holder may renew a lock")
		}
		if renewed, err = l.Renew(ttl, now); err != nil {
			return err
		}
		return s.store.Locks.Renew(ctx, renewed)
	})
	if err != nil {
		return Held{}, err
	}
	return s.named(ctx, caller, renewed)
}

// Release ends a live lock. It needs tasks:write, and the holder or an admin.
func (s *Service) Release(ctx context.Context, caller identity.Principal, id string) error {
	return s.change(ctx, caller, id, func(ctx context.Context, change *journal.Change, caller identity.Principal, l lock.Lock, _ time.Time) error {
		if l.HolderID != caller.AgentID && !caller.Scopes().Has(identity.AdminWrite) {
			return identity.ErrForbidden.Saying("Only its holder or an admin may release a lock")
		}
		return s.release(ctx, change, caller, l)
	})
}

type step func(ctx context.Context, change *journal.Change, caller identity.Principal, l lock.Lock, now time.Time) error

// change takes a step on a live lock that the caller may see, while nobody can take one that conflicts.
func (s *Service) change(ctx context.Context, caller identity.Principal, id string, take step) error {
	caller, err := s.require(ctx, caller, identity.TasksWrite)
	if err != nil {
		return err
	}
	id = stamp.Canonical(id)
	workspaceID, err := s.workspaceOf(ctx, caller, id)
	if err != nil {
		return err
	}
	return s.journal.Commit(ctx, func(tx context.Context, change *journal.Change) error {
		now, err := s.store.Locks.Serialize(tx, workspaceID)
		if err != nil {
			return err
		}
		live, err := s.store.Locks.List(tx, ports.LockFilter{WorkspaceID: workspaceID, ID: id})
		if err != nil {
			return err
		}
		if live, err = s.visible(ctx, caller, live); err != nil {
			return err
		}
		if len(live) == 0 {
			return lock.ErrNotFound
		}
		return take(tx, change, caller, live[0], now)
	})
}

func (s *Service) workspaceOf(ctx context.Context, caller identity.Principal, id string) (string, error) {
	if !stamp.IsID(id) {
		return "", lock.ErrNotFound
	}
	if !caller.IsOperator() {
		return caller.WorkspaceID, nil
	}
	workspaceID, err := s.store.Locks.WorkspaceOf(ctx, id)
	if err == nil {
		_, err = s.authority.Workspace(ctx, caller, workspaceID)
	}
	if errors.Is(err, workspace.ErrNotFound) {
		return "", lock.ErrNotFound
	}
	return workspaceID, err
}
