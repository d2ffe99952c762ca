package sqlstore

import (
	"context"
	"slices"

	"github.com/uptrace/bun"
)

type ownedRooms struct{ *Store }

func (s ownedRooms) Add(ctx context.Context, roomID, agentID string) error {
	return s.exec(ctx, s.db(ctx).NewRaw("INSERT INTO room_owners (room_id, agent_id) VALUES (?, ?)", roomID, agentID))
}

func (s ownedRooms) Owners(ctx context.Context, roomIDs []string) (map[string]string, error) {
	owners := map[string]string{}
	for chunk := range slices.Chunk(roomIDs, chunkSize) {
		var rows []struct{ RoomID, AgentID string }
		if err := s.scan(ctx, s.db(ctx).NewRaw("SELECT room_id, agent_id FROM room_owners WHERE room_id IN (?)", bun.List(chunk)), &rows); err != nil {
			return nil, err
		}
		for _, row := range rows {
			owners[row.RoomID] = row.AgentID
		}
	}
	return owners, nil
}

func (s ownedRooms) Count(ctx context.Context, agentID string) (int, error) {
	return s.count(ctx, s.db(ctx).NewSelect().Table("room_owners").Where("agent_id = ?", agentID))
}

func (s ownedRooms) Allowed(ctx context.Context, workspaceID string) (bool, error) {
	forbidding, err := s.count(ctx, s.db(ctx).NewSelect().Table("room_policies").Where("workspace_id = ? AND NOT owned_rooms", workspaceID))
	return err == nil && forbidding == 0, err
}

func (s ownedRooms) SetAllowed(ctx context.Context, workspaceID string, allowed bool) error {
	return s.exec(ctx, s.db(ctx).NewRaw(`
		INSERT INTO room_policies (workspace_id, owned_rooms) VALUES (?, ?)
		ON CONFLICT (workspace_id) DO UPDATE SET owned_rooms = excluded.owned_rooms`, workspaceID, allowed))
}
