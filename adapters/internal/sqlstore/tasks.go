package sqlstore

import (
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

var (
	attemptTable    = newTable("task_attempts", "task_id", "attempt bigint", "holder_id", "started_at bigint", "stopped_at bigint", "outcome", "error")
	dependencyTable = newTable("task_dependencies", "dependency_id", "number bigint", "task_id")
	reportTable     = newTable("task_reports", "id", "room_id", "creator_id", "body")
)

type tasks struct{ *Store }

func taskCounter(workspaceID string) string   { return "tasks:" + workspaceID }
func openTaskCounter(creatorID string) string { return "open tasks:" + creatorID }

func (s tasks) Serialize(ctx context.Context, workspaceID string) (int64, time.Time, error) {
	return s.addToCounterAt(ctx, taskCounter(workspaceID), 0)
}

func (s tasks) Save(ctx context.Context, changes ports.TaskChanges) error {
	var dependencies, attempts, counts []Row
	added := convert(changes.Added, func(t task.Task) Row {
		for _, id := range t.DependsOn {
			dependencies = append(dependencies, Row{id, t.Number, t.ID})
		}
		return appendTaskState(appendTaskContent(appendTaskOrigin(make(Row, 0, len(taskTable.Columns)), t), t), t)
	})
	edited := convert(changes.Edited, func(t task.Task) Row { return append(appendTaskContent(nil, t), t.ID) })
	updated := convert(changes.Updated, func(t task.Task) Row {
		return append(appendTaskState(make(Row, 0, len(taskStateColumns)+len(taskDerivedColumns)+1), t), t.ID)
	})
	for id, list := range changes.Attempts {
		for _, a := range list {
			attempts = append(attempts, Row{id, int64(a.Number), a.HolderID, a.StartedAt.UnixMilli(), a.EndedAt.UnixMilli(), string(a.Outcome), a.Error})
		}
	}
	if len(added) > 0 {
		counts = append(counts, Row{taskCounter(changes.WorkspaceID), int64(len(added))})
	}
	for creatorID, more := range changes.Opened {
		if more != 0 {
			counts = append(counts, Row{openTaskCounter(creatorID), int64(more)})
		}
	}
	return errors.Join(
		s.insert(ctx, taskTable, added),
		s.insert(ctx, dependencyTable, dependencies),
		s.execEach(ctx, updateTaskText, edited),
		s.execEach(ctx, updateTaskState, updated),
		s.insert(ctx, attemptTable, attempts),
		s.execEach(ctx, upsertCounter, counts),
		s.insert(ctx, reportTable, convert(changes.Reports, func(r task.Report) Row { return Row{r.ID, r.RoomID, r.CreatorID, r.Body} })),
	)
}

func (s tasks) Created(ctx context.Context, keys []ports.TaskKey) ([]task.Task, error) {
	return s.findEach(ctx, "client_key = ?", keyRows(keys))
}

func (s tasks) OpenCounts(ctx context.Context, creatorIDs []string) (map[string]int, error) {
	counts := make(map[string]int, len(creatorIDs))
	err := s.queryEach(ctx, "SELECT value FROM counters WHERE name = ?", textRows(convert(creatorIDs, openTaskCounter)), func(i int, found Row) {
		counts[creatorIDs[i]] = int(found.number(0))
	})
	return counts, err
}

func (s tasks) Dependents(ctx context.Context, id string, after int64, limit int) (ids []string, err error) {
	const query = "SELECT task_id FROM task_dependencies WHERE dependency_id = ? AND number > ? ORDER BY number" + boundLimit
	err = s.queryEach(ctx, query, []Row{{id, after, int64(limit)}}, func(_ int, found Row) { ids = append(ids, found.text(0)) })
	return ids, err
}

func (s tasks) findEach(ctx context.Context, condition string, arguments []Row) ([]task.Task, error) {
	found := make([]task.Task, 0, len(arguments))
	err := s.queryEach(ctx, selectTasks+condition, arguments, func(_ int, row Row) { found = append(found, readTask(row)) })
	return found, err
}

func keyRows(keys []ports.TaskKey) []Row {
	return convert(keys, func(k ports.TaskKey) Row { return Row{agentKey(k.AgentID, k.Key)} })
}
