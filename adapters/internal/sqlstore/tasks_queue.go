package sqlstore

import (
	"context"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

// selectAudiences jumps through the index from one distinct audience to the next, however many tasks each has.
const selectAudiences = `
	WITH RECURSIVE found (audience, place) AS (
		SELECT (SELECT audience FROM tasks WHERE audience >= ? AND audience < ? ORDER BY audience LIMIT 1), CAST(1 AS BIGINT)
		UNION ALL
		SELECT (SELECT t.audience FROM tasks AS t WHERE t.audience > found.audience AND t.audience < ? ORDER BY t.audience LIMIT 1), place + 1
		FROM found WHERE found.audience IS NOT NULL AND place < ?)
	SELECT audience FROM found WHERE audience IS NOT NULL`

func (s tasks) Audiences(ctx context.Context, workspaceID string, prefixes []string, limit int) ([][]string, error) {
	const aboveASCII = "\u0080" // keys are ASCII
	found, home := make([][]string, len(prefixes)), audienceColumn(workspaceID, "")
	arguments := convert(prefixes, func(prefix string) Row {
		return Row{home + prefix, home + prefix + aboveASCII, home + prefix + aboveASCII, int64(limit)}
	})
	return found, s.queryEach(ctx, selectAudiences, arguments, func(i int, row Row) {
		found[i] = append(found[i], strings.TrimPrefix(row.text(0), home))
	})
}

func (s tasks) Next(ctx context.Context, workspaceID string, selections []ports.TaskSelection) ([][]ports.TaskEntry, error) {
	found := make([][]ports.TaskEntry, len(selections))
	for _, column := range [...]string{"audience", "audience_queue"} {
		var arguments []Row
		var places []int
		for i, selection := range selections {
			if (selection.Queue == "") == (column == "audience") {
				key := audienceColumn(workspaceID, selection.Audience.Key()) + selection.Queue
				arguments, places = append(arguments, Row{key, selection.CreatorID, int64(selection.Limit)}), append(places, i)
			}
		}
		query := "SELECT id, number, priority, size FROM tasks WHERE " + column + " = ? AND CAST(? AS TEXT) IN ('', creator_id) ORDER BY priority, number" + boundLimit
		err := s.queryEach(ctx, query, arguments, func(i int, row Row) {
			entry := ports.TaskEntry{ID: row.text(0), Number: row.number(1), Priority: int(row.number(2)), Size: int(row.number(3))}
			found[places[i]] = append(found[places[i]], entry)
		})
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (s tasks) Claimed(ctx context.Context, keys []ports.TaskKey) ([]task.Task, error) {
	return s.findEach(ctx, "claim_key = ?", keyRows(keys))
}

func (s tasks) Due(ctx context.Context, workspaceID string, now time.Time, limit int) (ids []string, err error) {
	// The workspace is in an expression so that only the index of due tasks can serve.
	const query = "SELECT id FROM tasks WHERE due_at <= ? AND workspace_id || '' = ? ORDER BY due_at" + boundLimit
	err = s.queryEach(ctx, query, []Row{{now.UnixMilli(), workspaceID, int64(limit)}}, func(_ int, row Row) { ids = append(ids, row.text(0)) })
	return ids, err
}

func (s tasks) Active(ctx context.Context, agentIDs []string) (map[string]bool, error) {
	active := make(map[string]bool, len(agentIDs))
	return active, s.queryEach(ctx, "SELECT status FROM agents WHERE id = ?", textRows(agentIDs), func(i int, row Row) {
		active[agentIDs[i]] = identity.Status(row.text(0)) == identity.Active
	})
}
