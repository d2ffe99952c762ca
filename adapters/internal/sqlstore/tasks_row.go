package sqlstore

import (
	"database/sql/driver"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/task"
)

// The columns of a task by what can change them. The functions below keep to their order.
var (
	taskOriginColumns = []string{
		"id", "workspace_id", "number bigint", "creator_id", "client_key", "fingerprint", "room_id", "depends_on", "created_at bigint",
	}
	taskContentColumns = []string{"title", "body", "input", "queue", "assignee_id", "capability", "priority bigint", "max_attempts bigint"}
	taskStateColumns   = []string{
		"status", "gate", "proposal_id", "waiting_for", "not_before bigint", "due_at bigint",
		"attempt bigint", "holder_id", "started_at bigint", "stopped_at bigint", "outcome", "attempt_error",
		"lease bigint", "claim_key", "failures bigint", "progress", "result", "error", "told_through bigint", "updated_at bigint", "ended_at bigint",
		"file_count bigint",
	}
	// taskDerivedColumns serve only the indexes, and are never read back.
	taskDerivedColumns = []string{"audience", "audience_queue", "size bigint"}

	taskTable       = newTable("tasks", slices.Concat(taskOriginColumns, taskContentColumns, taskStateColumns, taskDerivedColumns)...)
	selectTasks     = "SELECT " + columnList(", ", taskOriginColumns, taskContentColumns, taskStateColumns) + " FROM tasks WHERE "
	updateTaskState = "UPDATE tasks SET " + columnList(" = ?, ", taskStateColumns, taskDerivedColumns) + " = ? WHERE id = ?"
	updateTaskText  = "UPDATE tasks SET " + columnList(" = ?, ", taskContentColumns) + " = ? WHERE id = ?"
)

func columnList(separator string, groups ...[]string) string {
	return strings.Join(newTable("", slices.Concat(groups...)...).Columns, separator)
}

func appendTaskOrigin(row Row, t task.Task) Row {
	return append(row, t.ID, t.WorkspaceID, t.Number, t.CreatorID, agentKey(t.CreatorID, t.Key), nullIfEmpty(t.Fingerprint),
		nullIfEmpty(t.RoomID), idList(t.DependsOn), t.CreatedAt.UnixMilli())
}

func appendTaskContent(row Row, t task.Task) Row {
	return append(row, t.Title, nullIfEmpty(t.Body), nullIfEmpty(string(t.Input)), t.Queue, nullIfEmpty(t.AssigneeID), nullIfEmpty(t.Capability),
		int64(t.Priority), int64(t.MaxAttempts))
}

// appendTaskState appends the derived columns too.
func appendTaskState(row Row, t task.Task) Row {
	var audience, audienceQueue, toldThrough driver.Value
	if t.Claimable() {
		key := audienceColumn(t.WorkspaceID, t.Audience.Key())
		audience, audienceQueue = key, key+t.Queue
	}
	if t.HasDependents {
		toldThrough = t.ToldThrough
	}
	latest := t.Latest
	return append(row, string(t.Status), nullIfEmpty(string(t.Gate)), nullIfEmpty(t.ProposalID), idList(t.WaitingFor), nullIfZero(t.NotBefore), nullIfZero(t.DueAt()),
		int64(latest.Number), nullIfEmpty(latest.HolderID), nullIfZero(latest.StartedAt), nullIfZero(latest.EndedAt),
		nullIfEmpty(string(latest.Outcome)), nullIfEmpty(latest.Error),
		t.Lease.Milliseconds(), agentKey(latest.HolderID, t.ClaimKey), int64(t.Failures), nullIfEmpty(string(t.Progress)), nullIfEmpty(string(t.Result)),
		nullIfEmpty(t.Error), toldThrough, t.UpdatedAt.UnixMilli(), nullIfZero(t.EndedAt), int64(t.FileCount),
		audience, audienceQueue, int64(t.Size()))
}

// readTask decodes a row of selectTasks.
func readTask(row Row) (t task.Task) {
	t.ID, t.WorkspaceID, t.Number, t.CreatorID, t.Fingerprint = row.text(0), row.text(1), row.number(2), row.text(3), row.text(5)
	t.Key, t.RoomID, t.DependsOn, t.CreatedAt = keyOf(row.text(4)), row.text(6), idsOf(row.text(7)), row.time(8)

	row = row[len(taskOriginColumns):]
	t.Title, t.Body, t.Input, t.Queue = row.text(0), row.text(1), rawJSON(row.text(2)), row.text(3)
	t.AssigneeID, t.Capability, t.Priority, t.MaxAttempts = row.text(4), row.text(5), int(row.number(6)), int(row.number(7))

	row = row[len(taskContentColumns):]
	t.Status, t.Gate, t.ProposalID, t.WaitingFor, t.NotBefore = task.Status(row.text(0)), task.Gate(row.text(1)), row.text(2), idsOf(row.text(3)), row.time(4)
	if t.Delayed = t.Status == task.Ready && row[5] != nil; t.Status == task.Running {
		t.LeaseExpiresAt = row.time(5)
	}
	t.Latest = readAttempt(row[6:])
	t.Lease, t.ClaimKey, t.Failures = time.Duration(row.number(12))*time.Millisecond, keyOf(row.text(13)), int(row.number(14))
	t.Progress, t.Result, t.Error = rawJSON(row.text(15)), rawJSON(row.text(16)), row.text(17)
	t.HasDependents, t.ToldThrough, t.UpdatedAt, t.EndedAt = row[18] != nil, row.number(18), row.time(19), row.time(20)
	t.FileCount = int(row.number(21))
	return t
}

func readAttempt(row Row) task.Attempt {
	return task.Attempt{
		Number: int(row.number(0)), HolderID: row.text(1), StartedAt: row.time(2), EndedAt: row.time(3), Outcome: task.Outcome(row.text(4)), Error: row.text(5),
	}
}

// audienceColumn puts the workspace, with its length, before an audience's key or prefix. A query
// for claimable tasks then names one column, and so has exactly one index that a planner can choose.
func audienceColumn(workspaceID, key string) string {
	return strconv.Itoa(len(workspaceID)) + ":" + workspaceID + key
}

// agentKey joins an agent and its key, for the reason given at audienceColumn.
func agentKey(agentID, key string) driver.Value {
	if key == "" {
		return nil
	}
	return agentID + " " + key
}

func keyOf(column string) string {
	_, key, _ := strings.Cut(column, " ")
	return key
}

func idList(ids []string) driver.Value { return nullIfEmpty(strings.Join(ids, " ")) }

func idsOf(column string) []string {
	if column == "" {
		return nil
	}
	return strings.Split(column, " ")
}

func rawJSON(column string) json.RawMessage {
	if column == "" {
		return nil
	}
	return json.RawMessage(column)
}

func nullIfZero(t time.Time) driver.Value {
	if t.IsZero() {
		return nil
	}
	return t.UnixMilli()
}
