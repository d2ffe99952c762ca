package tasks

import (
	"errors"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

// request is one caller's part of a group commit. It may be run again, alone, after its batch has failed.
type request struct {
	// apply makes the change. It must refuse before it changes anything, since the rest of the batch still commits.
	apply   func(tx *transaction) error
	refusal error

	// callerID, needs and adds say what apply will read, so that the batch reads it all at once.
	callerID string
	needs    []string
	adds     *task.Task

	// timely asks that leases and delays which have run out be ended first.
	timely bool
	// claim is served after every apply of the batch.
	claim *claim
	// recheck asks that every waiting claim be served too.
	recheck bool
}

// run applies a batch in order. While the workspace is stopped, leases that run out are excused.
func (tx *transaction) run(requests []*request, stopped bool) error {
	if err := tx.preload(requests); err != nil {
		return err
	}
	for _, r := range requests {
		if r.timely {
			if err := tx.advance(stopped); err != nil {
				return err
			}
			break
		}
	}
	for _, r := range requests {
		if r.apply == nil {
			continue
		}
		if r.refusal = r.apply(tx); !isRefusal(r.refusal) {
			return r.refusal
		}
	}
	return nil
}

// abortError is a refusal that came after something was written. It fails the batch, whose requests are then run one by one.
type abortError struct{ error }

func (a abortError) Unwrap() error { return a.error }

// isRefusal reports whether err, if there is one, leaves the transaction fit to go on.
func isRefusal(err error) bool {
	_, aborts := errors.AsType[abortError](err)
	return !aborts && !fault.Is(err, fault.Internal) && !fault.Is(err, fault.Unavailable)
}

func (tx *transaction) preload(requests []*request) error {
	var ids, creatorIDs, callerIDs, roomIDs []string
	var keys []ports.TaskKey
	for _, r := range requests {
		if ids = append(ids, r.needs...); r.adds == nil {
			continue
		}
		if creatorIDs = append(creatorIDs, r.adds.CreatorID); r.adds.Key != "" {
			keys = append(keys, keyOf(*r.adds))
		}
	}
	earlier, err := tx.store.Tasks.Created(tx.ctx, keys)
	if err != nil {
		return err
	}
	tx.remember(earlier)
	for _, t := range earlier {
		tx.created[keyOf(t)] = t.ID
	}
	if tx.openCounts, err = tx.store.Tasks.OpenCounts(tx.ctx, distinct(creatorIDs)); err != nil {
		return err
	}
	if err := tx.load(ids...); err != nil {
		return err
	}
	for _, r := range requests {
		for _, id := range r.needs {
			if e := tx.tasks[id]; e != nil && e.RoomID != "" {
				callerIDs, roomIDs = append(callerIDs, r.callerID), append(roomIDs, e.RoomID)
			}
		}
	}
	return tx.loadMemberships(callerIDs, roomIDs)
}

func keyOf(t task.Task) ports.TaskKey { return ports.TaskKey{AgentID: t.CreatorID, Key: t.Key} }
