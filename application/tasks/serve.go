package tasks

import (
	"cmp"
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

// serve gives tasks to the claims, in their order. A claim that finds nothing has no answer.
func (tx *transaction) serve(claims []*claim) (answers map[*claim]answer, err error) {
	if len(claims) == 0 {
		return nil, nil
	}
	if err := tx.save(); err != nil {
		return nil, err
	}
	answers = make(map[*claim]answer, len(claims))
	open, repeats, err := tx.answerRepeatedAndRefused(claims, answers)
	for again := true; err == nil && again && len(open) > 0; {
		again, err = tx.assignTasks(open, answers)
		open = slices.DeleteFunc(open, func(c *claim) bool { _, answered := answers[c]; return answered })
	}
	for repeat, first := range repeats {
		if given, answered := answers[first]; answered {
			answers[repeat] = given
		}
	}
	return answers, err
}

// answerRepeatedAndRefused answers the claims that are refused by now, or that repeat a committed one. It returns the
// rest, and apart from those each that has the key of an earlier one among them, with that one.
func (tx *transaction) answerRepeatedAndRefused(claims []*claim, answers map[*claim]answer) (open []*claim, repeats map[*claim]*claim, err error) {
	earlier, err := tx.claimedBefore(claims)
	if err != nil {
		return nil, nil, err
	}
	// The caches load through a context of their own, since other requests share their loads.
	outside := context.Background()
	firsts, repeats := map[ports.TaskKey]*claim{}, map[*claim]*claim{}
	for _, c := range claims {
		_, refusal := tx.authority.Require(outside, c.caller, identity.TasksWrite)
		if refusal == nil {
			refusal = tx.refresh(outside, c)
		}
		switch held, known := earlier[c.key]; {
		case refusal != nil || known:
			answers[c] = answer{tasks: held, refusal: refusal}
		case c.gone():
		case firsts[c.key] != nil:
			repeats[c] = firsts[c.key]
		default:
			if open = append(open, c); c.key.Key != "" {
				firsts[c.key] = c
			}
		}
	}
	return open, repeats, nil
}

// claimedBefore returns, for each key that has claimed before, those of its tasks that it has not lost.
func (tx *transaction) claimedBefore(claims []*claim) (map[ports.TaskKey][]task.Task, error) {
	var keys []ports.TaskKey
	asked := map[ports.TaskKey]bool{}
	for _, c := range claims {
		if c.key.Key != "" && !asked[c.key] {
			keys, asked[c.key] = append(keys, c.key), true
		}
	}
	found, err := tx.store.Tasks.Claimed(tx.ctx, keys)
	slices.SortFunc(found, func(a, b task.Task) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Number, b.Number))
	})
	earlier := map[ports.TaskKey][]task.Task{}
	for _, t := range found {
		key := ports.TaskKey{AgentID: t.Latest.HolderID, Key: t.ClaimKey}
		held := earlier[key]
		if t.Status == task.Done || t.HeldBy(task.Holder{AgentID: key.AgentID, Attempt: t.Latest.Number}, tx.now) {
			held = append(held, t)
		}
		earlier[key] = held
	}
	return earlier, err
}

// assignTasks is one round of serve. It reports whether a task was cancelled as it was taken, so that another round may find more.
func (tx *transaction) assignTasks(claims []*claim, answers map[*claim]answer) (again bool, err error) {
	offers, err := tx.offersTo(claims)
	if err != nil {
		return false, err
	}
	claims = slices.DeleteFunc(slices.Clone(claims), func(c *claim) bool { return len(offers.of[c]) == 0 })
	active, err := tx.activeAgents(claims)
	if err != nil {
		return false, err
	}
	picks := make([][]string, len(claims))
	for i, c := range claims {
		if active[c.caller.AgentID] {
			picks[i] = offers.pick(c)
		} else {
			answers[c] = answer{refusal: identity.ErrAgentNotActive}
		}
	}
	err = tx.load(slices.Concat(picks...)...)
	for i := 0; err == nil && i < len(claims); i++ {
		c := claims[i]
		err = tx.each(picks[i], func(t task.Task) error {
			t, taken, err := tx.take(c, t)
			if again = again || !taken; taken {
				answers[c] = answer{tasks: append(answers[c].tasks, t)}
			}
			return err
		})
	}
	if err == nil && again {
		err = tx.save()
	}
	return again, err
}

// activeAgents asks the database, since a suspension that this node has not heard of has already released the agent's tasks.
func (tx *transaction) activeAgents(claims []*claim) (map[string]bool, error) {
	ids := make([]string, len(claims))
	for i, c := range claims {
		ids[i] = c.caller.AgentID
	}
	return tx.store.Tasks.Active(tx.ctx, distinct(ids))
}

// take starts the next attempt of a claimable task, unless its approval has expired, which cancels it.
func (tx *transaction) take(c *claim, t task.Task) (_ task.Task, taken bool, err error) {
	if t.Gate == task.Approved {
		if t, err = tx.useApproval(c.caller, t); err != nil || t.Status == task.Cancelled {
			return t, false, err
		}
	}
	if t, err = t.Claim(c.caller.AgentID, c.lease, c.key.Key, tx.now); err != nil {
		return t, false, err
	}
	tx.put(c.caller, audit.TaskClaimed, t)
	return t, true, nil
}
