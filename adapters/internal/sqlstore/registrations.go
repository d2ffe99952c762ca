package sqlstore

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/workspace"
)

type registrationRow struct {
	bun.BaseModel `bun:"table:registrations"`

	WorkspaceID string
	URL         string
	AgentCard   string
	HeartbeatAt millis
}

type registrations struct{ *Store }

func (s registrations) Find(ctx context.Context, workspaceIDs []string) (map[string]workspace.Registration, error) {
	found := map[string]workspace.Registration{}
	for chunk := range slices.Chunk(workspaceIDs, chunkSize) {
		var rows []registrationRow
		if err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("workspace_id IN (?)", bun.List(chunk))); err != nil {
			return nil, err
		}
		for _, row := range rows {
			found[row.WorkspaceID] = workspace.Registration{
				WorkspaceID: row.WorkspaceID, URL: row.URL, Card: json.RawMessage(row.AgentCard), HeartbeatAt: row.HeartbeatAt.time(),
			}
		}
	}
	return found, nil
}

func (s registrations) Put(ctx context.Context, r workspace.Registration) error {
	row := registrationRow{WorkspaceID: r.WorkspaceID, URL: r.URL, AgentCard: string(r.Card), HeartbeatAt: toMillis(r.HeartbeatAt)}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(&row).On("CONFLICT (workspace_id) DO UPDATE"))
}

func (s registrations) Beat(ctx context.Context, workspaceID string, at time.Time) error {
	return s.exec(ctx, s.db(ctx).NewRaw(
		"UPDATE registrations SET heartbeat_at = ?0 WHERE workspace_id = ?1 AND heartbeat_at < ?0", toMillis(at), workspaceID))
}
