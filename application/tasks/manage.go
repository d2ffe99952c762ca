package tasks

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
)

// Cancel ends an open task, and its holder's lease. Like the two below it needs tasks:write, and the task's creator or an admin.
func (s *Service) Cancel(ctx context.Context, caller identity.Principal, ref string) (View, error) {
	return s.manage(ctx, caller, ref, func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error) {
		return tx.cancel(caller, t, "")
	})
}

// Retry reopens a failed or cancelled task.
func (s *Service) Retry(ctx context.Context, caller identity.Principal, ref string) (View, error) {
	return s.manage(ctx, caller, ref, func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error) {
		t, err := t.Retry(tx.now)
		if err == nil {
			err = tx.checkReopening(t)
		}
		if err != nil {
			return t, err
		}
		attached, err := tx.attachmentsOf(tx.ctx, t)
		if err == nil {
			t, err = tx.askApproval(caller, t, attached[t.ID])
		}
		return tx.accept(caller, audit.TaskRetried, t, err)
	})
}

// Edit changes a task that nobody holds and that needs no approval. Of the draft it takes the Edit, which may give the assignee by name.
func (s *Service) Edit(ctx context.Context, caller identity.Principal, ref string, draft task.Draft) (View, error) {
	edit := draft.Edit
	if edit.AssigneeID != nil {
		t, err := s.find(ctx, caller, identity.TasksWrite, ref)
		if err != nil {
			return View{}, err
		}
		if edit.AssigneeID, err = s.resolveAssignee(ctx, t.WorkspaceID, t.RoomID, edit.AssigneeID); err != nil {
			return View{}, err
		}
	}
	return s.manage(ctx, caller, ref, func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error) {
		if err := draft.CheckFixed(); err != nil {
			return t, err
		}
		t, err := t.Apply(edit, tx.now)
		return tx.accept(caller, audit.TaskUpdated, t, err)
	})
}

func (s *Service) manage(ctx context.Context, caller identity.Principal, ref string, apply move) (View, error) {
	return s.step(ctx, caller, ref, func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error) {
		if t.CreatorID != caller.AgentID && !caller.Scopes().Has(identity.AdminWrite) {
			return t, identity.ErrForbidden.Saying("Only its creator or an admin may change task %s", t.Label())
		}
		return apply(tx, caller, t)
	})
}

// cancel also withdraws the task's proposal, so that no admin is left to decide on it.
func (tx *transaction) cancel(actor identity.Principal, t task.Task, reason string) (task.Task, error) {
	cancelled, err := t.Cancel(reason, tx.now)
	if err != nil || t.Status == task.Cancelled {
		return cancelled, err
	}
	tx.put(actor, audit.TaskCancelled, cancelled)
	return cancelled, tx.withdrawApproval(actor, cancelled)
}

// checkReopening refuses a task that would pass its creator's cap, or that could never run again.
func (tx *transaction) checkReopening(t task.Task) error {
	if err := tx.save(); err != nil {
		return err
	}
	counts, err := tx.store.Tasks.OpenCounts(tx.ctx, []string{t.CreatorID})
	if err != nil {
		return err
	}
	tx.openCounts[t.CreatorID] = counts[t.CreatorID]
	if err := tx.checkOpenCount(t.CreatorID); err != nil {
		return err
	}
	kept, err := tx.store.Tasks.Summaries(tx.ctx, t.DependsOn)
	if err == nil && len(kept) < len(t.DependsOn) {
		return task.ErrConflict.Saying("Task %s depends on a task that is no longer kept; make a new one", t.Label())
	}
	if err != nil || t.RoomID == "" {
		return err
	}
	rooms, err := tx.store.Rooms.Find(tx.ctx, []string{t.RoomID})
	if err == nil && len(rooms) == 0 {
		return task.ErrConflict.Saying("The room of task %s was deleted; make a new task", t.Label())
	}
	return err
}
