package tasks

import (
	"context"
	"encoding/json"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
)

// Heartbeat renews the lease of the caller's attempt, and notes its progress if there is any.
// Like the three below it needs tasks:write, and fails with task.ErrLeaseLost for all but the holder.
func (s *Service) Heartbeat(ctx context.Context, caller identity.Principal, ref string, attempt int, progress json.RawMessage) (View, error) {
	return s.step(ctx, caller, ref, func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error) {
		t, err := t.Heartbeat(task.Holder{AgentID: caller.AgentID, Attempt: attempt}, progress, tx.now)
		return tx.accept(caller, unaudited, t, err)
	})
}

// Completion is what an attempt has to show.
type Completion struct {
	// Result is any JSON, or nil.
	Result json.RawMessage
	// Attachments are the ids of files, which join those that the task has.
	Attachments []string
}

// Complete ends the task as done. Repeating it changes nothing.
func (s *Service) Complete(ctx context.Context, caller identity.Principal, ref string, attempt int, completion Completion) (View, error) {
	caller, err := s.authority.Require(ctx, caller, identity.TasksWrite)
	if err != nil {
		return View{}, err
	}
	attached, err := s.files.Attachable(ctx, caller, completion.Attachments)
	if err != nil {
		return View{}, err
	}
	return s.step(ctx, caller, ref, func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error) {
		done, err := t.Complete(task.Holder{AgentID: caller.AgentID, Attempt: attempt}, completion.Result, tx.now)
		if err != nil || t.Status == task.Done {
			return done, err
		}
		if err := checkFiles(attached, t.WorkspaceID); err != nil {
			return t, err
		}
		if err := tx.attach(t.ID, attached); err != nil {
			return t, err
		}
		done.FileCount += len(attached)
		tx.put(caller, audit.TaskCompleted, done)
		return done, tx.tellDependents(caller, done)
	})
}

// Fail uses up the attempt. The task is tried again after a pause, if it has attempts left and retry is set.
func (s *Service) Fail(ctx context.Context, caller identity.Principal, ref string, attempt int, reason string, retry bool) (View, error) {
	return s.step(ctx, caller, ref, func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error) {
		t, err := t.Fail(task.Holder{AgentID: caller.AgentID, Attempt: attempt}, reason, retry, tx.now)
		return tx.accept(caller, audit.TaskFailed, t, err)
	})
}

// Release makes the task ready again at once, using up no attempt.
func (s *Service) Release(ctx context.Context, caller identity.Principal, ref string, attempt int) (View, error) {
	return s.step(ctx, caller, ref, func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error) {
		t, err := t.Release(task.Holder{AgentID: caller.AgentID, Attempt: attempt}, tx.now)
		return tx.accept(caller, audit.TaskReleased, t, err)
	})
}

// move changes a task that the caller sees, and returns it as it then is.
type move func(tx *transaction, caller identity.Principal, t task.Task) (task.Task, error)

func (s *Service) step(ctx context.Context, caller identity.Principal, ref string, apply move) (View, error) {
	t, err := s.change(ctx, caller, ref, false, apply)
	if err != nil {
		return View{}, err
	}
	return s.view(ctx, t)
}

// change requires tasks:write, and makes a move in the next group commit of the task's workspace.
func (s *Service) change(ctx context.Context, caller identity.Principal, ref string, timely bool, apply move) (moved task.Task, err error) {
	if caller, err = s.authority.Require(ctx, caller, identity.TasksWrite); err != nil {
		return moved, err
	}
	id, err := s.idOf(ctx, caller.WorkspaceID, ref)
	if err != nil {
		return moved, err
	}
	workspaceID := caller.WorkspaceID
	if caller.IsOperator() {
		t, err := s.read(ctx, caller, id)
		if err != nil {
			return moved, err
		}
		workspaceID = t.WorkspaceID
	}
	err = s.board(workspaceID).do(&request{callerID: caller.AgentID, needs: []string{id}, timely: timely, apply: func(tx *transaction) (err error) {
		t, seen := tx.visible(caller, id)
		if !seen {
			return task.ErrNotFound
		}
		moved, err = apply(tx, caller, t)
		return err
	}})
	return moved, err
}

// accept puts the outcome of a rule, unless the rule refused.
func (tx *transaction) accept(actor identity.Principal, action audit.Action, t task.Task, refusal error) (task.Task, error) {
	if refusal == nil {
		tx.put(actor, action, t)
	}
	return t, refusal
}
