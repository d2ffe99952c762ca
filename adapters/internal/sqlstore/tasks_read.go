package sqlstore

import (
	"cmp"
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

func (s tasks) Find(ctx context.Context, ids []string) (found []task.Task, err error) {
	if s.inTx(ctx) {
		return s.findEach(ctx, "id = ?", textRows(ids))
	}
	for chunk := range slices.Chunk(ids, chunkSize) {
		if err := s.queryRows(ctx, func(row Row) { found = append(found, readTask(row)) }, selectTasks+"id IN (?)", bun.List(chunk)); err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (s tasks) Summaries(ctx context.Context, ids []string) (found []task.Summary, err error) {
	for chunk := range slices.Chunk(ids, chunkSize) {
		var rows []task.Summary
		if err := s.scan(ctx, s.db(ctx).NewRaw("SELECT id, number, title, status FROM tasks WHERE id IN (?)", bun.List(chunk)), &rows); err != nil {
			return nil, err
		}
		found = append(found, rows...)
	}
	return found, nil
}

func (s tasks) IDOf(ctx context.Context, workspaceID string, number int64) (id string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT id FROM tasks WHERE workspace_id = ? AND number = ?", workspaceID, number), &id)
	return id, orMissing(err, task.ErrNotFound)
}

func (s tasks) OfProposal(ctx context.Context, proposalID string) (found task.Task, err error) {
	if err = s.queryRows(ctx, func(row Row) { found = readTask(row) }, selectTasks+"proposal_id = ?", proposalID); err == nil && found.ID == "" {
		err = task.ErrNotFound
	}
	return found, err
}

// List reads each status by itself, since its index gives only one of them in order.
func (s tasks) List(ctx context.Context, filter ports.TaskFilter) (found []ports.TaskEntry, err error) {
	statuses := slices.Compact(slices.Sorted(slices.Values(filter.Statuses)))
	if len(statuses) == 0 {
		statuses = []task.Status{""}
	}
	for _, status := range statuses {
		var entries []ports.TaskEntry
		query := s.db(ctx).NewSelect().Table("tasks").Column("id", "number", "priority", "size").Order("number DESC").Limit(int64(filter.Limit))
		if err := s.scan(ctx, matchTasks(query, filter, status), &entries); err != nil {
			return nil, err
		}
		found = append(found, entries...)
	}
	slices.SortFunc(found, func(a, b ports.TaskEntry) int { return cmp.Compare(b.Number, a.Number) })
	// A task that changed its status between two reads is there twice.
	found = slices.CompactFunc(found, func(a, b ports.TaskEntry) bool { return a.ID == b.ID })
	return found[:min(len(found), filter.Limit)], nil
}

// matchTasks lets only the condition that is likely to be narrowest use an index, since SQLite has no statistics to choose by.
func matchTasks(query *bun.SelectQuery, filter ports.TaskFilter, status task.Status) *bun.SelectQuery {
	type condition struct{ column, value string }
	rare, common := condition{"status", string(status)}, condition{}
	if status == task.Done {
		rare, common = common, rare
	}
	conditions := slices.DeleteFunc([]condition{
		{"room_id", filter.RoomID}, rare, {"assignee_id", filter.AssigneeID}, {"creator_id", filter.CreatorID}, {"queue", filter.Queue}, common,
	}, func(c condition) bool { return c.value == "" })
	where := func(c condition, indexed bool) {
		if indexed {
			query.Where("? = ?", bun.Ident(c.column), c.value)
		} else {
			query.Where("? || '' = ?", bun.Ident(c.column), c.value)
		}
	}
	for i, c := range conditions {
		where(c, i == 0)
	}
	where(condition{"workspace_id", filter.WorkspaceID}, len(conditions) == 0 || conditions[0].column == "status" || conditions[0].column == "queue")
	whereSet(query, "holder_id", filter.HolderID)
	if filter.MemberID != "" {
		query.Where("(room_id IS NULL OR EXISTS (SELECT 1 FROM room_members AS m WHERE m.room_id = tasks.room_id AND m.agent_id = ?))", filter.MemberID)
	}
	if filter.Before > 0 {
		query.Where("number < ?", filter.Before)
	}
	return query
}

func (s tasks) Attempts(ctx context.Context, id string, after, limit int) (found []task.Attempt, err error) {
	err = s.queryRows(ctx, func(row Row) { found = append(found, readAttempt(row)) }, `
		SELECT attempt, holder_id, started_at, stopped_at, outcome, error FROM task_attempts
		WHERE task_id = ? AND attempt > ? ORDER BY attempt LIMIT ?`, id, after, limit)
	return found, err
}

func (s tasks) RoomsOf(ctx context.Context, agentIDs, roomIDs []string) (map[string][]string, error) {
	rooms := map[string][]string{}
	if len(agentIDs) == 0 || roomIDs != nil && len(roomIDs) == 0 {
		return rooms, nil
	}
	query, arguments := "SELECT agent_id, room_id FROM room_members WHERE agent_id IN (?)", []any{bun.List(agentIDs)}
	if roomIDs != nil {
		query, arguments = query+" AND room_id IN (?)", append(arguments, bun.List(roomIDs))
	}
	return rooms, s.queryRows(ctx, func(row Row) { rooms[row.text(0)] = append(rooms[row.text(0)], row.text(1)) }, query, arguments...)
}
