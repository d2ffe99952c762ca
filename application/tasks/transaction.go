package tasks

import (
	"context"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

// unaudited marks a change that only follows from another, or only renews a lease.
const unaudited audit.Action = ""

// transaction holds the tasks that it has read, and collects its changes to them, so that it reads and writes in bulk.
type transaction struct {
	*Service
	ctx         context.Context
	change      *journal.Change
	workspaceID string
	// now is the database's time.
	now        time.Time
	lastNumber int64

	// tasks holds nil for an id that is not in this workspace.
	tasks map[string]*entry
	// unsaved lists the entries that are dirty, in the order they became so.
	unsaved []*entry
	pending ports.TaskChanges
	// created and openCounts are kept current once they are read.
	created     map[ports.TaskKey]string
	openCounts  map[string]int
	memberships map[membership]bool
	// told counts the dependents that have been told of a task that is done.
	told int

	changed       bool
	readied       []*entry
	ended         []string
	reported      bool
	expiredLeases int
}

type entry struct {
	task.Task
	stored, dirty, edited, readied bool
}

func (s *Service) begin(ctx context.Context, change *journal.Change, workspaceID string) (tx *transaction, err error) {
	tx = &transaction{
		Service: s, ctx: ctx, change: change, workspaceID: workspaceID,
		tasks: map[string]*entry{}, created: map[ports.TaskKey]string{}, openCounts: map[string]int{}, memberships: map[membership]bool{},
	}
	tx.clearPending()
	tx.lastNumber, tx.now, err = s.store.Tasks.Serialize(ctx, workspaceID)
	return tx, err
}

// finish ends the part of another feature's transaction that changed tasks.
func (tx *transaction) finish() error {
	tx.change.After(func() {
		if b := tx.board(tx.workspaceID); b.announce(tx) {
			b.recheckClaims()
		}
	})
	return tx.save()
}

// load reads those of the tasks that the transaction has not seen yet.
func (tx *transaction) load(ids ...string) error {
	var missing []string
	for _, id := range ids {
		if _, seen := tx.tasks[id]; !seen {
			tx.tasks[id], missing = nil, append(missing, id)
		}
	}
	found, err := tx.store.Tasks.Find(tx.ctx, missing)
	tx.remember(found)
	return err
}

func (tx *transaction) remember(found []task.Task) {
	for _, t := range found {
		if t.WorkspaceID == tx.workspaceID && tx.tasks[t.ID] == nil {
			tx.tasks[t.ID] = &entry{Task: t, stored: true}
		}
	}
}

// each calls visit with those of the tasks that exist, as they are now.
func (tx *transaction) each(ids []string, visit func(task.Task) error) error {
	err := tx.load(ids...)
	for _, id := range ids {
		if e := tx.tasks[id]; err == nil && e != nil {
			err = visit(e.Task)
		}
	}
	return err
}

// put takes the new state of a task that is loaded or new, with all that follows from the change.
func (tx *transaction) put(actor identity.Principal, action audit.Action, t task.Task) {
	e := tx.tasks[t.ID]
	if e == nil {
		e = &entry{}
		tx.tasks[t.ID] = e
	}
	before := e.Task
	if e.Task, tx.changed = t, true; !e.dirty {
		e.dirty, tx.unsaved = true, append(tx.unsaved, e)
	}
	e.edited = e.edited || action == audit.TaskUpdated
	if t.Claimable() && !e.readied {
		e.readied, tx.readied = true, append(tx.readied, e)
	}
	if before.Latest.Number > 0 && before.Latest.Number < t.Latest.Number {
		tx.pending.Attempts[t.ID] = append(tx.pending.Attempts[t.ID], before.Latest)
	}
	switch {
	case t.Status.Open() && !before.Status.Open():
		tx.countOpen(t.CreatorID, 1)
	case before.Status.Open() && !t.Status.Open():
		tx.countOpen(t.CreatorID, -1)
		if tx.ended = append(tx.ended, t.ID); t.RoomID != "" {
			tx.pending.Reports, tx.reported = append(tx.pending.Reports, t.Report()), true
		}
	}
	record(tx.change, actor, action, before, t)
}

func (tx *transaction) countOpen(creatorID string, more int) {
	tx.pending.Opened[creatorID] += more
	tx.openCounts[creatorID] += more
}

// save writes what has changed so far, so that the store's queries see it.
func (tx *transaction) save() error {
	if len(tx.unsaved) == 0 {
		return nil
	}
	changes := tx.pending
	for _, e := range tx.unsaved {
		switch {
		case !e.stored:
			changes.Added = append(changes.Added, e.Task)
		case e.edited:
			changes.Edited, changes.Updated = append(changes.Edited, e.Task), append(changes.Updated, e.Task)
		default:
			changes.Updated = append(changes.Updated, e.Task)
		}
		e.stored, e.dirty, e.edited = true, false, false
	}
	tx.clearPending()
	return tx.store.Tasks.Save(tx.ctx, changes)
}

func (tx *transaction) clearPending() {
	tx.unsaved = nil
	tx.pending = ports.TaskChanges{WorkspaceID: tx.workspaceID, Attempts: map[string][]task.Attempt{}, Opened: map[string]int{}}
}

// stillClaimable returns the tasks that the transaction made claimable and has not given to anyone.
func (tx *transaction) stillClaimable() (ready []task.Task) {
	for _, e := range tx.readied {
		if e.Claimable() {
			ready = append(ready, e.Task)
		}
	}
	return ready
}

func distinct(ids []string) []string {
	slices.Sort(ids)
	return slices.Compact(ids)
}
