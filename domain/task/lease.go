package task

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// The bounds of a lease.
const (
	defaultLease = 5 * time.Minute
	maxLease     = 24 * time.Hour
)

const (
	firstPause   = time.Second
	longestPause = 10 * time.Minute
)

// Holder is an agent that says it holds an attempt.
type Holder struct {
	AgentID string
	Attempt int
}

// ParseLease returns the length of a lease, where nil means defaultLease.
func ParseLease(problems fault.Fields, lease *time.Duration) time.Duration {
	if lease == nil {
		return defaultLease
	}
	problems.Check(*lease >= time.Second && *lease <= maxLease, "leaseSeconds", "must be between 1 and 86400")
	return lease.Truncate(time.Millisecond)
}

// Claim starts the next attempt of a claimable task, which uses its approval if it has one.
func (t Task) Claim(agentID string, lease time.Duration, key string, now time.Time) (Task, error) {
	if !t.Claimable() {
		return t, ErrNotReady
	}
	if t.Gate == Approved {
		t.Gate = Applied
	}
	t.Status, t.Latest = Running, Attempt{Number: t.Latest.Number + 1, HolderID: agentID, StartedAt: now}
	t.Lease, t.LeaseExpiresAt, t.ClaimKey, t.Progress, t.UpdatedAt = lease, now.Add(lease), key, nil, now
	return t, nil
}

// HeldBy reports whether the holder has the current attempt, and its lease has not run out.
func (t Task) HeldBy(holder Holder, now time.Time) bool {
	return t.Status == Running && t.attemptedBy(holder) && now.Before(t.LeaseExpiresAt)
}

func (t Task) attemptedBy(holder Holder) bool {
	return t.Latest.HolderID == holder.AgentID && t.Latest.Number == holder.Attempt
}

// Heartbeat renews the lease for its whole length, and replaces the progress if there is any.
func (t Task) Heartbeat(holder Holder, progress json.RawMessage, now time.Time) (Task, error) {
	problems := fault.Fields{}
	progress = parseJSON(problems, "progress", progress, maxProgressBytes)
	if err := t.check(problems, holder, now); err != nil {
		return t, err
	}
	if progress != nil {
		t.Progress = progress
	}
	t.LeaseExpiresAt, t.UpdatedAt = now.Add(t.Lease), now
	return t, nil
}

// Complete accepts the holder's result. Repeating it changes nothing.
func (t Task) Complete(holder Holder, result json.RawMessage, now time.Time) (Task, error) {
	if t.Status == Done && t.attemptedBy(holder) {
		return t, nil
	}
	problems := fault.Fields{}
	result = parseJSON(problems, "result", result, maxJSONBytes)
	if err := t.check(problems, holder, now); err != nil {
		return t, err
	}
	t.Result, t.Error = result, ""
	return t.endAttempt(Completed, "", now).end(Done, now), nil
}

// Fail uses up the attempt. The task is ready again after a pause, unless that was its last or retry is false.
func (t Task) Fail(holder Holder, reason string, retry bool, now time.Time) (Task, error) {
	problems := fault.Fields{}
	problems.CheckText("error", reason, maxErrorLength)
	problems.Check(strings.TrimSpace(reason) != "", "error", "must not be blank")
	if err := t.check(problems, holder, now); err != nil {
		return t, err
	}
	t = t.endAttempt(GaveUp, reason, now)
	if t.Failures, t.Error = t.Failures+1, reason; !retry || t.Failures >= t.MaxAttempts {
		return t.end(Failed, now), nil
	}
	const mostDoublings = 20
	t.NotBefore = now.Add(min(firstPause<<min(t.Failures-1, mostDoublings), longestPause))
	return t.reopen(now), nil
}

// Release gives the task back, using up no attempt.
func (t Task) Release(holder Holder, now time.Time) (Task, error) {
	if err := t.check(fault.Fields{}, holder, now); err != nil {
		return t, err
	}
	return t.Revoke("", now), nil
}

// Revoke takes a running task from its holder, using up no attempt.
func (t Task) Revoke(reason string, now time.Time) Task {
	return t.endAttempt(Released, reason, now).reopen(now)
}

// At returns the task once time has passed: a delay is over, or a lease has run out. A lease
// that runs out uses up its attempt, unless it is excused because the holder was stopped.
func (t Task) At(now time.Time, excused bool) Task {
	const reason = "The lease ran out"
	switch {
	case t.Status == Ready && t.Delayed && !now.Before(t.NotBefore):
		return t.reopen(now)
	case t.Status != Running || now.Before(t.LeaseExpiresAt):
		return t
	case excused:
		return t.endAttempt(Expired, reason+" while the kill switch was on", now).reopen(now)
	}
	t = t.endAttempt(Expired, reason, now)
	if t.Failures, t.Error = t.Failures+1, reason; t.Failures >= t.MaxAttempts {
		return t.end(Failed, now)
	}
	return t.reopen(now)
}

func (t Task) check(problems fault.Fields, holder Holder, now time.Time) error {
	problems.Check(holder.Attempt > 0, "attempt", "is required: send the attempt that your claim gave")
	switch {
	case len(problems) > 0:
		return problems.Err()
	case t.HeldBy(holder, now):
		return nil
	case t.Status == Running && t.attemptedBy(holder), t.Latest.Outcome == Expired && t.attemptedBy(holder):
		return ErrLeaseLost.Saying("Your lease on task %s ran out; stop working on it", t.Label())
	default:
		return ErrLeaseLost.Saying("You do not hold attempt %d of task %s, which is %s at attempt %d; stop working on it",
			holder.Attempt, t.Label(), t.Status, t.Latest.Number)
	}
}

func (t Task) endAttempt(outcome Outcome, reason string, now time.Time) Task {
	t.Latest.Outcome, t.Latest.Error, t.Latest.EndedAt, t.LeaseExpiresAt = outcome, reason, now, time.Time{}
	return t
}
