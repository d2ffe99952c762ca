package task

import (
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Add starts the life of a new task. waitingFor holds those of its dependencies that are not done.
func (t Task) Add(number int64, waitingFor []string, now time.Time) Task {
	t.Number, t.WaitingFor, t.CreatedAt = number, waitingFor, now
	return t.reopen(now)
}

// DependencyDone stops the task waiting for another.
func (t Task) DependencyDone(id string, now time.Time) Task {
	if !slices.Contains(t.WaitingFor, id) {
		return t
	}
	if t.WaitingFor = slices.DeleteFunc(slices.Clone(t.WaitingFor), func(other string) bool { return other == id }); len(t.WaitingFor) == 0 {
		t.WaitingFor = nil
	}
	if t.Status != Blocked {
		return t
	}
	return t.reopen(now)
}

// Approve opens the gate of a task that awaits approval.
func (t Task) Approve(now time.Time) Task {
	if t.Status != Blocked || t.Gate != Awaiting {
		return t
	}
	t.Gate = Approved
	return t.reopen(now)
}

// Cancel ends an open task. Repeating it changes nothing. The reason may be empty.
func (t Task) Cancel(reason string, now time.Time) (Task, error) {
	switch t.Status {
	case Cancelled:
		return t, nil
	case Done, Failed:
		return t, t.conflict("only an open one can be cancelled")
	case Running:
		t = t.endAttempt(Interrupted, reason, now)
	case Blocked, Ready:
	}
	t.Error = reason
	return t.end(Cancelled, now), nil
}

// Retry reopens a failed or cancelled task with all of its attempts. A cancelled one must be approved anew, if it ever had to be.
func (t Task) Retry(now time.Time) (Task, error) {
	if t.Status != Failed && t.Status != Cancelled {
		return t, t.conflict("only a failed or cancelled one can be retried")
	}
	if t.Status == Cancelled && t.Gate != NoGate {
		t.Gate, t.ProposalID = Awaiting, ""
	}
	if t.Latest.Number > 0 { // the creator's earliest start has passed, so what is left is a pause
		t.NotBefore = time.Time{}
	}
	t.Failures, t.Error, t.EndedAt = 0, "", time.Time{}
	return t.reopen(now), nil
}

// Apply edits a task that nobody is working on and that is not done.
func (t Task) Apply(edit Edit, now time.Time) (Task, error) {
	switch {
	case t.Gate != NoGate:
		return t, ErrConflict.Saying("Task %s needs approval, so it can never be edited; cancel it and make another", t.Label())
	case t.Status == Running || t.Status == Done:
		return t, t.conflict("only one that nobody holds and that is not done can be edited")
	}
	edited, problems := t, fault.Fields{}
	edited.set(problems, edit)
	if err := problems.Err(); err != nil {
		return t, err
	}
	if edited.UpdatedAt = now; edited.Status.Open() {
		return edited.reopen(now), nil
	}
	return edited, nil
}

// reopen makes the task blocked or ready, whichever it must be.
func (t Task) reopen(now time.Time) Task {
	t.Status, t.Delayed, t.UpdatedAt = Ready, now.Before(t.NotBefore), now
	if len(t.WaitingFor) > 0 || t.Gate == Awaiting {
		t.Status, t.Delayed = Blocked, false
	}
	return t
}

func (t Task) end(status Status, now time.Time) Task {
	t.Status, t.Delayed, t.EndedAt, t.UpdatedAt = status, false, now, now
	return t
}

func (t Task) conflict(rule string) error {
	return ErrConflict.Saying("Task %s is %s, and %s", t.Label(), t.Status, rule)
}
