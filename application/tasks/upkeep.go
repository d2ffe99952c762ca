package tasks

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/task"
)

func (s *Service) advanceDue(ctx context.Context) (more bool, err error) {
	workspaceIDs, err := s.store.Tasks.DueWorkspaces(ctx)
	for _, id := range workspaceIDs {
		err = cmp.Or(s.board(id).do(&request{timely: true}), err)
	}
	return len(workspaceIDs) > 0, err
}

// advance ends the leases and delays that have run out, and goes on telling dependents where that was cut short.
func (tx *transaction) advance(stopped bool) error {
	ids, err := tx.store.Tasks.Due(tx.ctx, tx.workspaceID, tx.now, stepSize)
	if err != nil {
		return err
	}
	return tx.each(ids, func(t task.Task) error {
		switch t.Status {
		case task.Done:
			return tx.tellDependents(hub, t)
		case task.Running:
			tx.expiredLeases++
			tx.put(hub, audit.TaskExpired, t.At(tx.now, stopped))
		default:
			tx.put(hub, unaudited, t.At(tx.now, stopped))
		}
		return nil
	})
}

// tellDependents unblocks the tasks that waited for one that is done. Past stepSize it leaves the task due, for a later transaction.
func (tx *transaction) tellDependents(actor identity.Principal, done task.Task) error {
	limit := stepSize - tx.told
	if !done.HasDependents || limit <= 0 {
		return nil
	}
	if err := tx.save(); err != nil { // some may have been added in this transaction
		return err
	}
	ids, err := tx.store.Tasks.Dependents(tx.ctx, done.ID, done.ToldThrough, limit)
	if err != nil {
		return err
	}
	err = tx.each(ids, func(dependent task.Task) error {
		done.ToldThrough = dependent.Number
		tx.put(actor, unaudited, dependent.DependencyDone(done.ID, tx.now))
		return nil
	})
	if tx.told += len(ids); len(ids) < limit {
		done.HasDependents, done.ToldThrough = false, 0
	}
	tx.put(actor, unaudited, done)
	return err
}

// postReports may run on several nodes at once, since a report's id makes its message safe to repeat.
func (s *Service) postReports(ctx context.Context) (failure error) {
	const pageSize = 100
	for after := ""; ctx.Err() == nil; {
		reports, err := s.store.Tasks.Reports(ctx, after, pageSize)
		if err != nil || len(reports) == 0 {
			return cmp.Or(err, failure)
		}
		var posted []string
		for _, report := range reports {
			after = report.ID
			_, err := s.rooms.Announce(ctx, report.RoomID, messaging.Draft{Body: report.Body, Mentions: []string{report.CreatorID}, ClientID: report.ID})
			if err == nil || errors.Is(err, messaging.ErrRoomNotFound) {
				posted = append(posted, report.ID)
			} else {
				failure = err
			}
		}
		if err := s.store.InTx(ctx, func(ctx context.Context) error { return s.store.Tasks.DeleteReports(ctx, posted) }); err != nil {
			return err
		}
	}
	return failure
}

// prune looks again under each workspace's lock, since a task may have been retried or depended on meanwhile.
func (s *Service) prune(ctx context.Context) (more bool, err error) {
	before := time.Now().Add(-s.settings.Retention)
	stale, err := s.store.Tasks.Stale(ctx, before, stepSize)
	for workspaceID := range stale {
		err = cmp.Or(err, s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
			tx, err := s.begin(ctx, change, workspaceID)
			if err != nil {
				return err
			}
			still, err := s.store.Tasks.Stale(ctx, before, stepSize)
			if err != nil {
				return err
			}
			return tx.remove(still[workspaceID])
		}))
	}
	return len(stale) > 0, err
}

func (tx *transaction) remove(ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	if err := tx.files.Detach(tx.ctx, attachmentKind, ids); err != nil {
		return err
	}
	return tx.store.Tasks.Delete(tx.ctx, ids)
}
