package sqlstore

import (
	"context"
	"maps"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

type activityRow struct {
	bun.BaseModel `bun:"table:agent_activity,alias:activity"`

	AgentID   string `bun:",pk"`
	RequestAt millis
	SocketAt  millis
	State     messaging.ActivityState
	Note      string
	RoomID    string
	ExpiresAt millis
}

type activities struct{ *Store }

func (s activities) Touch(ctx context.Context, seen map[string]ports.Seen) error {
	const later = "?0 = CASE WHEN activity.?0 > coalesce(excluded.?0, 0) THEN activity.?0 ELSE excluded.?0 END"
	return s.upsert(ctx, slices.Collect(maps.Keys(seen)), func(agentID string) activityRow {
		return activityRow{AgentID: agentID, RequestAt: toMillis(seen[agentID].RequestAt), SocketAt: toMillis(seen[agentID].SocketAt)}
	}, later, "request_at", "socket_at")
}

func (s activities) Set(ctx context.Context, byAgent map[string]messaging.Activity) error {
	return s.upsert(ctx, slices.Collect(maps.Keys(byAgent)), func(agentID string) activityRow {
		a := byAgent[agentID]
		return activityRow{AgentID: agentID, State: a.State, Note: a.Note, RoomID: a.RoomID, ExpiresAt: toMillis(a.ExpiresAt)}
	}, "?0 = excluded.?0", "state", "note", "room_id", "expires_at")
}

// upsert inserts each agent's row, or applies the assignment to the columns of the row that exists.
func (s activities) upsert(ctx context.Context, agentIDs []string, row func(agentID string) activityRow, assignment string, columns ...string) error {
	slices.Sort(agentIDs) // one order on every node, so no deadlock
	for chunk := range slices.Chunk(agentIDs, chunkSize) {
		rows := convert(chunk, row)
		query := s.db(ctx).NewInsert().Model(&rows).On("CONFLICT (agent_id) DO UPDATE").Returning("NULL")
		for _, column := range columns {
			query.Set(assignment, bun.Ident(column))
		}
		if err := s.exec(ctx, query); err != nil {
			return err
		}
	}
	return nil
}

func (s activities) OfWorkspace(ctx context.Context, workspaceID string) (map[string]ports.AgentActivity, error) {
	var rows []activityRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("agent_id IN (SELECT id FROM agents WHERE workspace_id = ?)", workspaceID))
	byAgent := make(map[string]ports.AgentActivity, len(rows))
	for _, r := range rows {
		byAgent[r.AgentID] = ports.AgentActivity{
			Seen:     ports.Seen{RequestAt: r.RequestAt.time(), SocketAt: r.SocketAt.time()},
			Activity: messaging.Activity{State: r.State, Note: r.Note, RoomID: r.RoomID, ExpiresAt: r.ExpiresAt.time()},
		}
	}
	return byAgent, err
}
