package porttest

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

// Tasks checks Storage.Tasks. open must return a new, migrated, empty database each time.
func Tasks(t *testing.T, open func(t *testing.T) ports.Storage) {
	for name, suite := range map[string]func(*testing.T, taskFixture){
		"records": testTaskRecords, "lists": testTaskLists, "queue": testTaskQueue, "upkeep": testTaskUpkeep,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := fixture{open(t)}
			home := f.newWorkspace(t).ID
			suite(t, taskFixture{fixture: f, home: home, ada: f.newAgent(t, home, "ada").ID, bob: f.newAgent(t, home, "bob").ID})
		})
	}
}

// taskFixture is a workspace with two agents.
type taskFixture struct {
	fixture
	home, ada, bob string
}

// addTask stores a ready task of ada's, after letting adjust change it.
func (f taskFixture) addTask(ctx context.Context, adjust func(*task.Task)) (task.Task, error) {
	made, err := task.New(f.home, f.ada, task.Draft{Edit: task.Edit{Title: new(awkwardText)}})
	if err != nil {
		return made, err
	}
	last, now, err := f.Tasks.Serialize(ctx, f.home)
	if err != nil {
		return made, err
	}
	made = made.Add(last+1, nil, now)
	adjust(&made)
	return made, f.Tasks.Save(ctx, ports.TaskChanges{WorkspaceID: f.home, Added: []task.Task{made}, Opened: map[string]int{made.CreatorID: 1}})
}

func (f taskFixture) newTask(t *testing.T, adjust func(*task.Task)) task.Task {
	t.Helper()
	return written(t, f.fixture, func(ctx context.Context) (task.Task, error) { return f.addTask(ctx, adjust) })
}

func (f taskFixture) save(t *testing.T, changes ports.TaskChanges) {
	t.Helper()
	changes.WorkspaceID = f.home
	f.write(t, func(ctx context.Context) error {
		if _, _, err := f.Tasks.Serialize(ctx, f.home); err != nil {
			return err
		}
		return f.Tasks.Save(ctx, changes)
	})
}

// elsewhere is the fixture in another workspace.
func (f taskFixture) elsewhere(t *testing.T) taskFixture {
	f.home = f.newWorkspace(t).ID
	return f
}

func (f taskFixture) isStored(t *testing.T, want task.Task) {
	t.Helper()
	find := func(ctx context.Context) ([]task.Task, error) {
		return f.Tasks.Find(ctx, []string{want.ID, stamp.NewID()})
	}
	assert.Equal(t, []task.Task{want}, readWith(t, find))
	assert.Equal(t, []task.Task{want}, written(t, f.fixture, find))
}

// readWith runs a read that must succeed, outside a transaction.
func readWith[T any](t *testing.T, read func(ctx context.Context) (T, error)) T {
	t.Helper()
	value, err := read(t.Context())
	require.NoError(t, err)
	return value
}

func asMade(*task.Task) {}

func testTaskRecords(t *testing.T, f taskFixture) {
	plain := f.newTask(t, asMade)
	f.isStored(t, plain)
	assert.WithinDuration(t, stamp.Now(), plain.CreatedAt, time.Hour)
	full := f.newTask(t, func(k *task.Task) {
		k.Key, k.Fingerprint, k.Body, k.Input, k.Queue = awkwardText, "f", awkwardText, awkwardJSON, "é"
		k.Audience = task.Audience{AssigneeID: f.bob, RoomID: stamp.NewID(), Capability: "a:b"}
		k.DependsOn, k.WaitingFor, k.Status = []string{plain.ID, stamp.NewID()}, []string{plain.ID}, task.Blocked
		k.Gate, k.ProposalID, k.NotBefore = task.Awaiting, stamp.NewID(), k.CreatedAt.Add(time.Hour)
	})
	f.isStored(t, full)
	assert.Equal(t, full, readWith(t, func(ctx context.Context) (task.Task, error) { return f.Tasks.OfProposal(ctx, full.ProposalID) }))
	assert.Equal(t, full.ID, readWith(t, func(ctx context.Context) (string, error) { return f.Tasks.IDOf(ctx, f.home, 2) }))
	assert.Equal(t, []task.Summary{{ID: full.ID, Number: 2, Title: awkwardText, Status: task.Blocked}},
		readWith(t, func(ctx context.Context) ([]task.Summary, error) { return f.Tasks.Summaries(ctx, []string{full.ID}) }))
	assert.Equal(t, []task.Task{full}, written(t, f.fixture, func(ctx context.Context) ([]task.Task, error) {
		return f.Tasks.Created(ctx, []ports.TaskKey{{AgentID: f.ada, Key: awkwardText}, {AgentID: f.bob, Key: awkwardText}})
	}))
	_, err := f.Tasks.OfProposal(t.Context(), stamp.NewID())
	require.ErrorIs(t, err, task.ErrNotFound)
	_, err = f.Tasks.IDOf(t.Context(), f.elsewhere(t).home, 1)
	require.ErrorIs(t, err, task.ErrNotFound)

	now := stamp.Now()
	past := task.Attempt{Number: 1, HolderID: f.ada, StartedAt: now, EndedAt: now.Add(time.Second), Outcome: task.GaveUp, Error: awkwardText}
	plain.Title, plain.Priority, plain.Input, plain.Latest, plain.Failures, plain.Error = "edited", 0, awkwardJSON, past, 1, awkwardText
	plain.Delayed, plain.NotBefore = true, now.Add(time.Minute)
	f.save(t, ports.TaskChanges{Updated: []task.Task{plain}, Edited: []task.Task{plain}})
	f.isStored(t, plain)
	plain, err = plain.At(plain.NotBefore, false).Claim(f.bob, time.Minute, awkwardText, now)
	require.NoError(t, err)
	plain.Progress, plain.HasDependents = awkwardJSON, true
	f.save(t, ports.TaskChanges{Updated: []task.Task{plain}, Attempts: map[string][]task.Attempt{plain.ID: {past}}})
	f.isStored(t, plain)
	plain, err = plain.Complete(task.Holder{AgentID: f.bob, Attempt: 2}, awkwardJSON, now)
	require.NoError(t, err)
	plain.ToldThrough, plain.FileCount = 2, 3
	f.save(t, ports.TaskChanges{Updated: []task.Task{plain}, Opened: map[string]int{f.ada: -1}})
	f.isStored(t, plain)
	for after, want := range [][]task.Attempt{{past}, nil} {
		assert.ElementsMatch(t, want, readWith(t, func(ctx context.Context) ([]task.Attempt, error) { return f.Tasks.Attempts(ctx, plain.ID, after, 10) }))
	}

	f.race(t, 6, func(ctx context.Context, _ int) error {
		_, err := f.addTask(ctx, asMade)
		return err
	})
	assert.EqualValues(t, 9, f.newTask(t, asMade).Number)
	counts := written(t, f.fixture, func(ctx context.Context) (map[string]int, error) {
		return f.Tasks.OpenCounts(ctx, []string{f.ada, f.bob})
	})
	assert.Equal(t, []int{8, 0}, []int{counts[f.ada], counts[f.bob]})
}

func numbersOf(entries []ports.TaskEntry) (numbers []int64) {
	for _, entry := range entries {
		numbers = append(numbers, entry.Number)
	}
	return numbers
}

func testTaskLists(t *testing.T, f taskFixture) {
	member := f.newAgent(t, f.home, "member")
	room, other := f.newRoom(t, f.home, "room", member).ID, f.newRoom(t, f.home, "other", member).ID
	first := f.newTask(t, func(k *task.Task) { k.Queue, k.AssigneeID = "q", f.bob })
	f.newTask(t, func(k *task.Task) {
		k.Status, k.CreatorID, k.Latest.HolderID, k.DependsOn = task.Done, f.bob, f.ada, []string{first.ID}
	})
	third := f.newTask(t, func(k *task.Task) { k.Status, k.RoomID, k.DependsOn = task.Blocked, room, []string{first.ID} })
	f.elsewhere(t).newTask(t, asMade)
	for _, c := range []struct {
		filter ports.TaskFilter
		want   []int64
	}{
		{ports.TaskFilter{}, []int64{3, 2, 1}},
		{ports.TaskFilter{Before: 3, Limit: 1}, []int64{2}},
		{ports.TaskFilter{Statuses: []task.Status{task.Ready, task.Blocked, task.Done}, Limit: 2}, []int64{3, 2}},
		{ports.TaskFilter{Statuses: []task.Status{task.Done}, CreatorID: f.ada}, nil},
		{ports.TaskFilter{CreatorID: f.ada}, []int64{3, 1}},
		{ports.TaskFilter{Queue: "q"}, []int64{1}},
		{ports.TaskFilter{AssigneeID: f.bob}, []int64{1}},
		{ports.TaskFilter{HolderID: f.ada}, []int64{2}},
		{ports.TaskFilter{RoomID: room}, []int64{3}},
		{ports.TaskFilter{MemberID: f.bob}, []int64{2, 1}},
		{ports.TaskFilter{MemberID: member.ID}, []int64{3, 2, 1}},
	} {
		if c.filter.WorkspaceID = f.home; c.filter.Limit == 0 {
			c.filter.Limit = 10
		}
		found := readWith(t, func(ctx context.Context) ([]ports.TaskEntry, error) { return f.Tasks.List(ctx, c.filter) })
		assert.Equal(t, c.want, numbersOf(found), "%+v", c.filter)
	}
	assert.Equal(t, []string{third.ID}, written(t, f.fixture, func(ctx context.Context) ([]string, error) { return f.Tasks.Dependents(ctx, first.ID, 2, 10) }))
	assert.Len(t, written(t, f.fixture, func(ctx context.Context) ([]string, error) { return f.Tasks.Dependents(ctx, first.ID, 0, 1) }), 1)
	roomsOf := func(roomIDs []string) map[string][]string {
		return readWith(t, func(ctx context.Context) (map[string][]string, error) {
			return f.Tasks.RoomsOf(ctx, []string{member.ID, f.bob}, roomIDs)
		})
	}
	assert.Equal(t, map[string][]string{member.ID: {other}}, roomsOf([]string{other}))
	assert.ElementsMatch(t, []string{room, other}, roomsOf(nil)[member.ID])
}
