package locks

import (
	"cmp"
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/longpoll"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// recheckInterval bounds how late a waiter notices an expiry, or a release of which the bus said nothing.
const recheckInterval = 250 * time.Millisecond

// Acquired is the outcome of Acquire.
type Acquired struct {
	Held
	// Repeat means that the caller held the lock already, under the same key.
	Repeat bool
}

// Acquire locks all of the paths or none, waiting up to a minute for conflicting locks
// to end. It stops waiting when the context ends. It needs tasks:write.
func (s *Service) Acquire(ctx context.Context, caller identity.Principal, request lock.Request, wait time.Duration) (Acquired, error) {
	uncancelled := context.WithoutCancel(ctx)
	caller, err := s.require(uncancelled, caller, identity.TasksWrite)
	if err != nil {
		return Acquired{}, err
	}
	wanted, err := lock.New(caller.WorkspaceID, caller.AgentID, request)
	if err != nil {
		return Acquired{}, err
	}
	if err := cmp.Or(longpoll.Check(wait), s.requireNamespace(uncancelled, caller, wanted.Namespace)); err != nil {
		return Acquired{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, longpoll.Bound(wait))
	defer cancel()
	for {
		acquired, conflict, err := s.try(uncancelled, caller, wanted)
		if err != nil {
			return Acquired{}, err
		}
		if conflict == nil {
			acquired.Held, err = s.named(uncancelled, caller, acquired.Lock)
			return acquired, err
		}
		if ended, err := s.awaitEnd(ctx, caller, conflict.Lock); err != nil {
			return Acquired{}, err
		} else if !ended {
			return Acquired{}, s.refusal(uncancelled, caller, *conflict)
		}
	}
}

func (s *Service) try(ctx context.Context, caller identity.Principal, wanted lock.Lock) (acquired Acquired, conflict *lock.Conflict, err error) {
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		now, err := s.store.Locks.Serialize(ctx, wanted.WorkspaceID)
		if err != nil {
			return err
		}
		if acquired.Lock, acquired.Repeat, err = s.earlier(ctx, wanted); err != nil || acquired.Repeat {
			return err
		}
		if err := s.checkHolder(ctx, wanted.HolderID); err != nil {
			return err
		}
		near, err := s.store.Locks.List(ctx, ports.LockFilter{WorkspaceID: wanted.WorkspaceID, Namespace: wanted.Namespace, Stems: wanted.Stems()})
		if err != nil {
			return err
		}
		conflicts, err := wanted.Conflicts(near)
		if len(conflicts) > 0 {
			conflict, err = &conflicts[0], lock.ErrHeld // rolling back spares the disk a flush
		}
		if err != nil {
			return err
		}
		fence, err := s.store.Locks.NextFence(ctx, wanted.WorkspaceID)
		if err != nil {
			return err
		}
		acquired.Lock = wanted.Take(fence, now)
		record(change, caller, audit.LockAcquired, acquired.Lock)
		return s.store.Locks.Create(ctx, acquired.Lock)
	})
	if conflict != nil {
		err = nil
	}
	return acquired, conflict, err
}

// earlier finds the live lock that the holder took under the same key.
func (s *Service) earlier(ctx context.Context, wanted lock.Lock) (first lock.Lock, found bool, err error) {
	if wanted.Key == "" {
		return first, false, nil
	}
	held, err := s.store.Locks.List(ctx, ports.LockFilter{WorkspaceID: wanted.WorkspaceID, HolderID: wanted.HolderID, Key: wanted.Key})
	if err != nil || len(held) == 0 {
		return first, false, err
	}
	if !held[0].SameAs(wanted) {
		return first, false, lock.ErrKeyReuse
	}
	return held[0], true, nil
}

// checkHolder reads the agent from the database, since a suspension that this node has not heard of has already released its locks.
func (s *Service) checkHolder(ctx context.Context, holderID string) error {
	holder, err := s.store.Agents.Get(ctx, holderID)
	if err != nil {
		return err
	}
	if holder.Status != identity.Active {
		return identity.ErrAgentNotActive
	}
	count, err := s.store.Locks.Count(ctx, holderID)
	if limit := s.settings.MaxPerAgent; err == nil && limit > 0 && count >= limit {
		return lock.ErrTooMany.Saying("An agent may hold at most %d locks; release some first", limit)
	}
	return err
}

// awaitEnd reports whether the lock ended before the context did. It only reads, so waiters do not hold up writers.
func (s *Service) awaitEnd(ctx context.Context, caller identity.Principal, l lock.Lock) (ended bool, err error) {
	released, stop := s.releases.watch(l.ID)
	defer stop()
	ticker := time.NewTicker(recheckInterval)
	defer ticker.Stop()
	for uncancelled := context.WithoutCancel(ctx); ctx.Err() == nil; {
		if _, err := s.require(uncancelled, caller, identity.TasksWrite); err != nil {
			return false, err
		}
		live, err := s.store.Locks.List(uncancelled, ports.LockFilter{WorkspaceID: l.WorkspaceID, ID: l.ID})
		if err != nil || len(live) == 0 {
			return err == nil, err
		}
		select {
		case <-released:
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
	return false, nil
}

func (s *Service) refusal(ctx context.Context, caller identity.Principal, conflict lock.Conflict) error {
	held, err := s.named(ctx, caller, conflict.Lock)
	if err != nil {
		return err
	}
	expiry, reason := stamp.Format(held.ExpiresAt), ""
	if held.Reason != "" {
		reason = " (" + held.Reason + ")"
	}
	refusal := lock.ErrHeld.Saying("%s conflicts with %s, which %s holds until %s%s", conflict.Wanted, conflict.Held, held.HolderName, expiry, reason)
	refusal.Details = map[string]string{
		"lockId": held.ID, "holderId": held.HolderID, "holder": held.HolderName, "path": conflict.Held, "reason": held.Reason, "expiresAt": expiry,
	}
	return refusal
}
