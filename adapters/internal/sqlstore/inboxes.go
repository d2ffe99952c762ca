package sqlstore

import (
	"context"
	"maps"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

var addresseeTable = newTable("message_addressees", "room_id", "agent_id", "seq bigint")

type inboxes struct{ *Store }

func (s inboxes) Address(ctx context.Context, addressees []ports.Addressee) error {
	return s.insert(ctx, addresseeTable, convert(addressees, func(a ports.Addressee) Row { return Row{a.RoomID, a.AgentID, a.Seq} }))
}

func (s inboxes) Positions(ctx context.Context, agentID string, roomIDs []string) (positions []ports.ReadPosition, err error) {
	query := s.db(ctx).NewSelect().TableExpr("room_members AS member CROSS JOIN rooms").
		// What retention has removed counts as read.
		ColumnExpr("room_id, CASE WHEN removed_seq > read_seq THEN removed_seq ELSE read_seq END AS read_seq, last_seq").
		Where("rooms.id = room_id AND agent_id = ? AND last_seq > read_seq AND last_seq > removed_seq", agentID)
	if len(roomIDs) > 0 {
		query.Where("room_id IN (?)", bun.List(roomIDs))
	}
	err = s.scan(ctx, query, &positions)
	return positions, err
}

func (s inboxes) First(ctx context.Context, filter ports.InboxFilter, after map[string]int64) (map[string]ports.MessageRef, error) {
	first := "SELECT seq FROM messages WHERE room_id = start.room_id AND seq > start.seq AND author_id <> ?1 ORDER BY seq LIMIT 1"
	if index := indexOf(filter); index != nil {
		first = `SELECT entry.seq FROM ` + index.Name + ` AS entry CROSS JOIN messages AS listed
			WHERE entry.room_id = start.room_id AND entry.agent_id = ?1 AND entry.seq > start.seq
			  AND listed.room_id = entry.room_id AND listed.seq = entry.seq AND listed.author_id <> ?1
			ORDER BY entry.seq LIMIT 1`
	}
	found := map[string]ports.MessageRef{}
	for chunk := range slices.Chunk(slices.Collect(maps.Keys(after)), chunkSize) {
		starts := convert(chunk, func(roomID string) schema.QueryWithArgs { return bun.SafeQuery("(?, ?)", roomID, after[roomID]) })
		var rows []messageRow
		// MATERIALIZED keeps the planner from joining whole rooms before it runs the subquery.
		err := s.scan(ctx, s.db(ctx).NewRaw(`
			WITH start (room_id, seq) AS (VALUES ?0), found AS MATERIALIZED (SELECT room_id, (`+first+`) AS seq FROM start)
			SELECT room_id, seq, (SELECT id FROM messages WHERE room_id = found.room_id AND seq = found.seq) AS id
			FROM found WHERE seq IS NOT NULL`, bun.List(starts), filter.AgentID), &rows)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			found[row.RoomID] = ports.MessageRef{ID: row.ID, Seq: row.Seq}
		}
	}
	return found, nil
}

func (s inboxes) Read(ctx context.Context, filter ports.InboxFilter, roomID string, after int64, limit int) ([]messaging.Message, error) {
	query := ports.MessagesAfter{RoomID: roomID, Seq: after, Limit: limit, NotBy: filter.AgentID}
	return messages(s).after(ctx, query, indexOf(filter), filter.AgentID)
}

func indexOf(filter ports.InboxFilter) *Table {
	switch {
	case filter.Mentioning:
		return mentionTable
	case filter.Addressed:
		return addresseeTable
	default:
		return nil
	}
}

func (s inboxes) SaveCursor(ctx context.Context, agentID, id, cursor string, keep int) error {
	err := s.exec(ctx, s.db(ctx).NewRaw("INSERT INTO inbox_cursors (agent_id, id, positions) VALUES (?, ?, ?)", agentID, id, cursor))
	if err != nil {
		return err
	}
	return s.exec(ctx, s.db(ctx).NewRaw(`
		DELETE FROM inbox_cursors
		WHERE agent_id = ?0 AND id <= (SELECT id FROM inbox_cursors WHERE agent_id = ?0 ORDER BY id DESC LIMIT 1 OFFSET ?1)`, agentID, keep))
}

func (s inboxes) LoadCursor(ctx context.Context, agentID, id string) (cursor string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT positions FROM inbox_cursors WHERE agent_id = ? AND id = ?", agentID, id), &cursor)
	return cursor, orMissing(err, nil)
}
