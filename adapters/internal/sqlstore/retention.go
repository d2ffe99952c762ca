package sqlstore

import (
	"context"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// trimBatch keeps each transaction short, since senders wait for it.
const trimBatch = 250

type retention struct{ *Store }

func (s retention) Set(ctx context.Context, roomID string, retention time.Duration) error {
	return s.exec(ctx, s.db(ctx).NewRaw("UPDATE rooms SET retention = ? WHERE id = ?", retention.Milliseconds(), roomID))
}

func (s retention) Due(ctx context.Context, now time.Time, fallback time.Duration) (roomIDs []string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw(`
		SELECT id FROM rooms WHERE (retention > 0 OR ?1 > 0) AND last_seq > removed_seq
		  AND (SELECT created_at FROM messages WHERE room_id = rooms.id AND seq > rooms.removed_seq ORDER BY seq LIMIT 1)
		      < ?0 - CASE WHEN retention > 0 THEN retention ELSE ?1 END`, now.UnixMilli(), fallback.Milliseconds()), &roomIDs)
	return roomIDs, err
}

func (s retention) Trim(ctx context.Context, room messaging.Room, before time.Time) (more bool, err error) {
	var oldest []removedRow
	err = s.scanInTx(ctx, s.db(ctx).NewRaw("SELECT "+removedColumns+" FROM messages WHERE room_id = ? AND seq > ? ORDER BY seq LIMIT ?",
		room.ID, room.RemovedSeq, trimBatch), &oldest)
	if kept := slices.IndexFunc(oldest, func(row removedRow) bool { return row.CreatedAt >= toMillis(before) }); kept >= 0 {
		oldest = oldest[:kept]
	}
	if err != nil || len(oldest) == 0 {
		return false, err
	}
	if err := s.removeMessages(ctx, oldest); err != nil {
		return false, err
	}
	last := oldest[len(oldest)-1].Seq
	for _, table := range []*Table{mentionTable, addresseeTable} {
		// These are ordered by agent and then seq. Stepping from agent to agent avoids reading all of the room's rows.
		err := s.exec(ctx, s.db(ctx).NewRaw(`
			WITH RECURSIVE listed (id) AS (
				SELECT min(agent_id) FROM ?0 WHERE room_id = ?1
				UNION ALL
				SELECT (SELECT min(agent_id) FROM ?0 WHERE room_id = ?1 AND agent_id > listed.id) FROM listed WHERE id IS NOT NULL)
			DELETE FROM ?0 WHERE room_id = ?1 AND agent_id IN (SELECT id FROM listed) AND seq <= ?2`, bun.Ident(table.Name), room.ID, last))
		if err != nil {
			return false, err
		}
	}
	return len(oldest) == trimBatch, s.exec(ctx, s.db(ctx).NewRaw("UPDATE rooms SET removed_seq = ? WHERE id = ?", last, room.ID))
}
