package sqlstore

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/task"
)

const (
	isOpenTask = "status IN ('blocked', 'ready', 'running')"
	// openTasks goes by the index of statuses, so it reads no task that has ended.
	openTasks = "tasks AS t WHERE workspace_id IN (SELECT id FROM workspaces) AND " + isOpenTask
)

func (s tasks) DueWorkspaces(ctx context.Context) (ids []string, err error) {
	// Both ends of the range and the order keep a planner without statistics on the index of due tasks.
	err = s.scan(ctx, s.db(ctx).NewRaw(
		"SELECT DISTINCT workspace_id FROM (SELECT workspace_id FROM tasks WHERE due_at BETWEEN 0 AND ? ORDER BY due_at) AS due", s.clock()), &ids)
	return ids, err
}

func (s tasks) Orphaned(ctx context.Context, limit int) (map[string][]string, error) {
	return s.byWorkspace(ctx, `
		SELECT workspace_id, id FROM `+openTasks+` AND room_id || '' <> ''
		AND NOT EXISTS (SELECT 1 FROM rooms WHERE rooms.id = t.room_id) LIMIT ?`, limit)
}

func (s tasks) Stale(ctx context.Context, before time.Time, limit int) (map[string][]string, error) {
	return s.byWorkspace(ctx, `
		SELECT workspace_id, id FROM tasks AS t WHERE ended_at < ? AND due_at IS NULL AND NOT EXISTS (
			SELECT 1 FROM task_dependencies AS d JOIN tasks AS dependent ON dependent.id = d.task_id
			WHERE d.dependency_id = t.id AND dependent.`+isOpenTask+`)
		ORDER BY ended_at LIMIT ?`, before.UnixMilli(), limit)
}

func (s tasks) byWorkspace(ctx context.Context, query string, arguments ...any) (map[string][]string, error) {
	ids := map[string][]string{}
	return ids, s.queryRows(ctx, func(row Row) { ids[row.text(0)] = append(ids[row.text(0)], row.text(1)) }, query, arguments...)
}

func (s tasks) Delete(ctx context.Context, ids []string) error {
	return s.execEach(ctx, "DELETE FROM tasks WHERE id = ?", textRows(ids))
}

func (s tasks) Reports(ctx context.Context, after string, limit int) (found []task.Report, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT id, room_id, creator_id, body FROM task_reports WHERE id > ? ORDER BY id LIMIT ?", after, limit), &found)
	return found, err
}

func (s tasks) DeleteReports(ctx context.Context, ids []string) error {
	return s.execEach(ctx, "DELETE FROM task_reports WHERE id = ?", textRows(ids))
}

func (s tasks) Depth(ctx context.Context, workspaceID string) (depth task.Depth, err error) {
	from := openTasks
	if workspaceID != "" {
		from = "tasks WHERE workspace_id = ? AND " + isOpenTask
	}
	err = s.queryRows(ctx, func(row Row) {
		depth = task.Depth{Blocked: int(row.number(0)), Ready: int(row.number(1)), Running: int(row.number(2)), ClaimableSince: row.time(3)}
	}, `SELECT count(*) FILTER (WHERE status = 'blocked'), count(*) FILTER (WHERE status = 'ready'), count(*) FILTER (WHERE status = 'running'),
		       min(updated_at) FILTER (WHERE audience IS NOT NULL)
		FROM `+from, workspaceID)
	return depth, err
}
