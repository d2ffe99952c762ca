package porttest

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

func testTaskQueue(t *testing.T, f taskFixture) {
	anyone, reviewers, bobs := task.Audience{}, task.Audience{Capability: "code:review"}, task.Audience{AssigneeID: f.bob}
	first := f.newTask(t, asMade)
	f.newTask(t, func(k *task.Task) { k.Priority, k.Queue = 0, "q" })
	f.newTask(t, func(k *task.Task) { k.CreatorID = f.bob })
	f.newTask(t, func(k *task.Task) { k.Audience = reviewers })
	f.newTask(t, func(k *task.Task) { k.Audience = bobs })
	f.newTask(t, func(k *task.Task) { k.Status, k.Capability = task.Blocked, "code:blocked" })
	delayed := f.newTask(t, func(k *task.Task) { k.Delayed, k.NotBefore = true, k.CreatedAt.Add(2*time.Hour) })
	f.elsewhere(t).newTask(t, func(k *task.Task) { k.Capability = "code:elsewhere" })

	audiences := func(limit int, prefixes ...string) [][]string {
		return written(t, f.fixture, func(ctx context.Context) ([][]string, error) { return f.Tasks.Audiences(ctx, f.home, prefixes, limit) })
	}
	assert.ElementsMatch(t, []string{anyone.Key(), reviewers.Key(), bobs.Key()}, audiences(10, "")[0])
	assert.Len(t, audiences(2, "")[0], 2)
	assert.Equal(t, [][]string{{bobs.Key()}, nil, {reviewers.Key()}},
		audiences(10, task.KeyPrefix(f.bob), task.KeyPrefix(f.ada), task.KeyPrefix("", "")+task.CapabilityPrefix("code:*")))

	next := func(selections ...ports.TaskSelection) (numbers [][]int64) {
		for _, entries := range written(t, f.fixture, func(ctx context.Context) ([][]ports.TaskEntry, error) { return f.Tasks.Next(ctx, f.home, selections) }) {
			numbers = append(numbers, numbersOf(entries))
		}
		return numbers
	}
	assert.Equal(t, [][]int64{{2, 1, 3}, {1}, {3}, nil, {4}}, next(
		ports.TaskSelection{Limit: 10}, ports.TaskSelection{Queue: task.DefaultQueue, Limit: 1}, ports.TaskSelection{CreatorID: f.bob, Limit: 1},
		ports.TaskSelection{Audience: bobs, Queue: "q", Limit: 10}, ports.TaskSelection{Audience: reviewers, Limit: 10}))
	assert.Equal(t, [][]ports.TaskEntry{{{ID: first.ID, Number: 1, Priority: 2, Size: first.Size()}}}, written(t, f.fixture, func(ctx context.Context) ([][]ports.TaskEntry, error) {
		return f.Tasks.Next(ctx, f.home, []ports.TaskSelection{{Queue: task.DefaultQueue, Limit: 1}})
	}))

	first, err := first.Claim(f.bob, time.Hour, awkwardText, first.CreatedAt)
	require.NoError(t, err)
	f.save(t, ports.TaskChanges{Updated: []task.Task{first}})
	assert.Equal(t, [][]int64{{2, 3}}, next(ports.TaskSelection{Limit: 10}))
	assert.Equal(t, []task.Task{first}, written(t, f.fixture, func(ctx context.Context) ([]task.Task, error) {
		return f.Tasks.Claimed(ctx, []ports.TaskKey{{AgentID: f.ada, Key: awkwardText}, {AgentID: f.bob, Key: awkwardText}})
	}))
	due := func(workspaceID string, now time.Time) []string {
		return written(t, f.fixture, func(ctx context.Context) ([]string, error) { return f.Tasks.Due(ctx, workspaceID, now, 10) })
	}
	assert.Empty(t, due(f.home, first.LeaseExpiresAt.Add(-time.Millisecond)))
	assert.Equal(t, []string{first.ID, delayed.ID}, due(f.home, delayed.NotBefore))
	assert.Empty(t, due(f.elsewhere(t).home, delayed.NotBefore))

	suspended := f.newAgent(t, f.home, "suspended")
	suspended.Status = identity.Suspended
	f.write(t, func(ctx context.Context) error { return f.Agents.Update(ctx, suspended) })
	active := written(t, f.fixture, func(ctx context.Context) (map[string]bool, error) {
		return f.Tasks.Active(ctx, []string{f.ada, suspended.ID})
	})
	assert.Equal(t, []bool{true, false}, []bool{active[f.ada], active[suspended.ID]})
}

func testTaskUpkeep(t *testing.T, f taskFixture) {
	now := stamp.Now()
	ended := func(k *task.Task) { k.Status, k.EndedAt = task.Cancelled, now.Add(-time.Hour) }
	unneeded, needed := f.newTask(t, ended), f.newTask(t, ended)
	f.newTask(t, func(k *task.Task) {
		k.Status, k.EndedAt, k.DependsOn, k.RoomID = task.Done, now, []string{unneeded.ID}, stamp.NewID()
	})
	orphan := f.newTask(t, func(k *task.Task) { k.Status, k.DependsOn, k.RoomID = task.Blocked, []string{needed.ID}, stamp.NewID() })
	room := f.newRoom(t, f.home, "room").ID
	ready := f.newTask(t, func(k *task.Task) { k.RoomID = room })
	f.newTask(t, func(k *task.Task) { k.Status, k.LeaseExpiresAt = task.Running, now.Add(time.Hour) })
	other := f.elsewhere(t)
	other.newTask(t, func(k *task.Task) { k.Status, k.LeaseExpiresAt = task.Running, now.Add(-time.Hour) })

	stale := func(ctx context.Context) (map[string][]string, error) { return f.Tasks.Stale(ctx, now, 10) }
	assert.Equal(t, []string{other.home}, readWith(t, f.Tasks.DueWorkspaces))
	assert.Equal(t, map[string][]string{f.home: {orphan.ID}}, readWith(t, func(ctx context.Context) (map[string][]string, error) { return f.Tasks.Orphaned(ctx, 10) }))
	assert.Equal(t, map[string][]string{f.home: {unneeded.ID}}, readWith(t, stale))
	for workspaceID, running := range map[string]int{f.home: 1, "": 2} {
		assert.Equal(t, task.Depth{Blocked: 1, Ready: 1, Running: running, ClaimableSince: ready.UpdatedAt},
			readWith(t, func(ctx context.Context) (task.Depth, error) { return f.Tasks.Depth(ctx, workspaceID) }))
	}
	f.write(t, func(ctx context.Context) error { return f.Tasks.Delete(ctx, []string{unneeded.ID, orphan.ID}) })
	assert.Equal(t, map[string][]string{f.home: {needed.ID}}, readWith(t, stale))

	reports := []task.Report{{ID: stamp.NewID(), RoomID: room, CreatorID: f.ada, Body: awkwardText}, {ID: stamp.NewID(), RoomID: room, CreatorID: f.bob, Body: "b"}}
	f.save(t, ports.TaskChanges{Reports: reports})
	reportsAfter := func(id string, limit int) []task.Report {
		return readWith(t, func(ctx context.Context) ([]task.Report, error) { return f.Tasks.Reports(ctx, id, limit) })
	}
	assert.Equal(t, reports[:1], reportsAfter("", 1))
	assert.Equal(t, reports[1:], reportsAfter(reports[0].ID, 10))
	f.write(t, func(ctx context.Context) error { return f.Tasks.DeleteReports(ctx, []string{reports[0].ID}) })
	assert.Equal(t, reports[1:], reportsAfter("", 10))
}
