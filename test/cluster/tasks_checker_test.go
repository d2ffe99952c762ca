package cluster_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// observation is something that a worker saw or did. Workers and the database share one machine, and so one clock.
type observation struct {
	// Granted is a task whose claim or heartbeat the hub accepted, and Completed one whose result it accepted.
	Granted, Completed *client.Task `json:",omitempty"`
	// Locked is a lock that the hub gave or renewed.
	Locked *client.Lock `json:",omitempty"`
	// GivingUp names an attempt, or a lock, that the worker was about to end At that time.
	GivingUp string    `json:",omitempty"`
	At       time.Time `json:",omitzero"`
}

func attemptName(taskID string, attempt int) string { return fmt.Sprint(taskID, "/", attempt) }

// taskHistory is what the fault test of tasks saw. Every attempt has a result of its own, and two locks overlap if their paths start alike.
type taskHistory struct {
	created  []string
	observed []observation
	// approving holds when the approval of each task that needs one was first sent.
	approving map[string]time.Time
	// stored holds the tasks as read at the end.
	stored map[string]client.Task
}

// hold is the time in which a worker could rely on holding something.
type hold struct {
	holderID   string
	from, till time.Time
}

type findings []string

func (f *findings) add(format string, values ...any) { *f = append(*f, fmt.Sprintf(format, values...)) }

// check returns everything in the history that the hub promises will not happen.
func (h taskHistory) check() (found findings) {
	for _, id := range h.created {
		if h.stored[id].Status != client.TaskDone {
			found.add("lost: task %s is %q", id, h.stored[id].Status)
		}
	}
	if len(h.stored) > len(h.created) {
		found.add("stored twice: %d tasks were created, and %d are stored", len(h.created), len(h.stored))
	}
	for _, o := range h.observed {
		if o.Granted != nil {
			h.checkStart(&found, *o.Granted)
		}
		if done := o.Completed; done != nil && string(h.stored[done.ID].Result) != string(resultOf(*done)) {
			found.add("two results: task %s accepted attempt %d, and has %s", done.ID, done.Attempt, h.stored[done.ID].Result)
		}
	}
	h.checkHolders(&found)
	return found
}

// checkHolders looks for a task, or a pair of conflicting locks, that two agents held at once.
func (h taskHistory) checkHolders(found *findings) {
	holds, locks := h.holds(found)
	for id, k := range h.stored {
		var before hold
		for attempt := 1; attempt <= k.Attempt; attempt++ {
			if next, seen := holds[attemptName(id, attempt)]; seen {
				if next.from.Before(before.till) {
					found.add("two holders: attempt %d of task %s began %s early", attempt, id, before.till.Sub(next.from))
				}
				before = next
			}
		}
	}
	for i, a := range locks {
		for _, b := range locks[i+1:] {
			if a.Paths[0][0] == b.Paths[0][0] && (!a.Shared || !b.Shared) && (b.CreatedAt.Before(holds[a.ID].till) || a.Fence == b.Fence) {
				found.add("two locks: fences %d and %d", a.Fence, b.Fence)
			}
		}
	}
}

func resultOf(k client.Task) json.RawMessage {
	return json.RawMessage(`"` + attemptName(k.ID, k.Attempt) + `"`)
}

func (h taskHistory) checkStart(found *findings, k client.Task) {
	for _, id := range k.DependsOn {
		if dependency := h.stored[id]; dependency.Status != client.TaskDone || k.StartedAt.Before(dependency.EndedAt.Time) {
			found.add("early: task %s started before %s was done", k.ID, id)
		}
	}
	for _, dependency := range k.Dependencies {
		if string(dependency.Result) != string(h.stored[dependency.ID].Result) {
			found.add("two results: task %s was told that %s gave %s", k.ID, dependency.ID, dependency.Result)
		}
	}
	if sent, approved := h.approving[k.ID]; k.NeedsApproval && (!approved || k.StartedAt.Before(sent)) {
		found.add("early: task %s started before its approval", k.ID)
	}
}

// holds returns those of the attempts and locks, by name, and the locks by rising fence.
func (h taskHistory) holds(found *findings) (map[string]hold, []client.Lock) {
	holds, locks := map[string]hold{}, map[string]client.Lock{}
	extend := func(name string, granted hold) {
		known, seen := holds[name]
		if seen && (known.holderID != granted.holderID || !known.from.Equal(granted.from)) {
			found.add("two holders: %s was given out twice", name)
		}
		if granted.till.After(known.till) {
			holds[name] = granted
		}
	}
	for _, o := range h.observed {
		if k := o.Granted; k != nil {
			extend(attemptName(k.ID, k.Attempt), hold{k.HolderID, k.StartedAt.Time, k.LeaseExpiresAt.Time})
		}
		if l := o.Locked; l != nil {
			locks[l.ID] = *l
			extend(l.ID, hold{l.HolderID, l.CreatedAt.Time, l.ExpiresAt.Time})
		}
	}
	for _, o := range h.observed {
		if known, seen := holds[o.GivingUp]; seen && o.At.Before(known.till) {
			known.till = o.At
			holds[o.GivingUp] = known
		}
	}
	return holds, slices.SortedFunc(maps.Values(locks), func(a, b client.Lock) int { return int(a.Fence - b.Fence) })
}

func TestTheTaskCheckerFindsEachKindOfFault(t *testing.T) {
	at := func(second int64) client.Time { return client.Time{Time: time.Unix(second, 0)} }
	grant := func(id string, attempt int, holderID string, from, till int64) *client.Task {
		return &client.Task{ID: id, Attempt: attempt, HolderID: holderID, StartedAt: at(from), LeaseExpiresAt: at(till)}
	}
	locked := func(fence int64, path string, from, till int64) *client.Lock {
		return &client.Lock{ID: path, Fence: fence, Paths: []string{path}, CreatedAt: at(from), ExpiresAt: at(till)}
	}
	sound := func() taskHistory {
		second := grant("b", 1, "ada", 30, 40)
		second.DependsOn, second.NeedsApproval = []string{"a"}, true
		return taskHistory{
			created: []string{"a", "b"}, approving: map[string]time.Time{"b": at(30).Time},
			observed: []observation{
				{Granted: grant("a", 1, "ada", 10, 20)}, {Granted: grant("a", 2, "bob", 20, 30)}, {Completed: grant("a", 2, "bob", 20, 0)}, {Granted: second},
				{Locked: locked(1, "a", 10, 20)}, {Locked: locked(2, "b", 10, 20)}, {Locked: locked(3, "a/x", 15, 25)}, {GivingUp: "a", At: at(15).Time},
			},
			stored: map[string]client.Task{
				"a": {Status: client.TaskDone, Attempt: 2, Result: json.RawMessage(`"a/2"`), EndedAt: at(25)}, "b": {Status: client.TaskDone, Attempt: 1},
			},
		}
	}
	assert.Empty(t, sound().check())
	for want, spoil := range map[string]func(h *taskHistory){
		"lost":                func(h *taskHistory) { delete(h.stored, "b") },
		"stored twice":        func(h *taskHistory) { h.created = h.created[:1] },
		"two results":         func(h *taskHistory) { h.observed[2].Completed.Attempt = 1 },
		"began 1s early":      func(h *taskHistory) { h.observed[1].Granted.StartedAt = at(19) },
		"given out twice":     func(h *taskHistory) { h.observed[1].Granted.Attempt = 1 },
		"before a was done":   func(h *taskHistory) { h.observed[3].Granted.StartedAt, h.approving["b"] = at(24), at(1).Time },
		"before its approval": func(h *taskHistory) { h.approving["b"] = at(31).Time },
		"two locks":           func(h *taskHistory) { h.observed = h.observed[:7] },
	} {
		h := sound()
		spoil(&h)
		assert.Contains(t, fmt.Sprint(h.check()), want)
	}
}
