package tasks

import (
	"cmp"
	"context"
	"math"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

const roomDeletedReason = "Its room was deleted"

// releaseAllOf takes back what an agent held when it was suspended or decommissioned.
func (s *Service) releaseAllOf(ctx context.Context, change *journal.Change, actor identity.Principal, agent identity.Agent) error {
	filter := ports.TaskFilter{WorkspaceID: agent.WorkspaceID, Statuses: []task.Status{task.Running}, HolderID: agent.ID, Limit: math.MaxInt32}
	_, err := s.changeAll(ctx, change, filter, func(tx *transaction, t task.Task) error {
		tx.put(actor, audit.TaskReleased, t.Revoke("Its holder was "+string(agent.Status), tx.now))
		return nil
	})
	return err
}

// cancelInRoom leaves what does not fit in one step to cancelOrphans. Nobody can claim those meanwhile, as the room has no members.
func (s *Service) cancelInRoom(ctx context.Context, change *journal.Change, actor identity.Principal, room messaging.Room) error {
	filter := ports.TaskFilter{
		WorkspaceID: room.WorkspaceID, Statuses: []task.Status{task.Blocked, task.Ready, task.Running}, RoomID: room.ID, Limit: stepSize,
	}
	found, err := s.changeAll(ctx, change, filter, func(tx *transaction, t task.Task) error {
		_, err := tx.cancel(actor, t, roomDeletedReason)
		return err
	})
	if found == stepSize {
		change.After(s.orphaned.Ring)
	}
	return err
}

func (s *Service) cancelOrphans(ctx context.Context) (more bool, err error) {
	orphans, err := s.store.Tasks.Orphaned(ctx, stepSize)
	for workspaceID, ids := range orphans {
		err = cmp.Or(err, s.board(workspaceID).do(&request{apply: func(tx *transaction) error {
			return tx.each(ids, func(t task.Task) (err error) {
				if t.Status.Open() {
					_, err = tx.cancel(hub, t, roomDeletedReason)
				}
				return err
			})
		}}))
	}
	return len(orphans) > 0, err
}

func (s *Service) emptyWorkspace(ctx context.Context, change *journal.Change, _ identity.Principal, workspaceID string) (int, error) {
	tx, ids, err := s.beginWith(ctx, change, ports.TaskFilter{WorkspaceID: workspaceID, Limit: stepSize})
	if err != nil {
		return 0, err
	}
	return len(ids), tx.remove(ids)
}

// changeAll changes the tasks that match, as part of another feature's transaction, and returns how many there were.
func (s *Service) changeAll(ctx context.Context, change *journal.Change, filter ports.TaskFilter, apply func(*transaction, task.Task) error) (int, error) {
	tx, ids, err := s.beginWith(ctx, change, filter)
	if err != nil || len(ids) == 0 {
		return 0, err
	}
	if err := tx.each(ids, func(t task.Task) error { return apply(tx, t) }); err != nil {
		return 0, err
	}
	return len(ids), tx.finish()
}

func (s *Service) beginWith(ctx context.Context, change *journal.Change, filter ports.TaskFilter) (*transaction, []string, error) {
	tx, err := s.begin(ctx, change, filter.WorkspaceID)
	if err != nil {
		return nil, nil, err
	}
	entries, err := s.store.Tasks.List(ctx, filter)
	return tx, idsOf(entries), err
}

func idsOf(entries []ports.TaskEntry) []string {
	ids := make([]string, len(entries))
	for i, e := range entries {
		ids[i] = e.ID
	}
	return ids
}
