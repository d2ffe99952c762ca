package sqlstore

import (
	"context"

	"github.com/uptrace/bun"
)

func (s messages) Purge(ctx context.Context) (bool, error) {
	var roomID string
	if err := s.scanInTx(ctx, s.db(ctx).NewRaw("SELECT id FROM deleted_rooms LIMIT 1"), &roomID); err != nil {
		return false, orMissing(err, nil)
	}
	var rows []removedRow
	err := s.scanInTx(ctx, s.db(ctx).NewRaw("SELECT "+removedColumns+" FROM messages WHERE room_id = ? LIMIT ?", roomID, chunkSize), &rows)
	if err != nil {
		return false, err
	}
	if len(rows) == 0 {
		for _, table := range []*Table{mentionTable, addresseeTable} {
			if err := s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM ? WHERE room_id = ?", bun.Ident(table.Name), roomID)); err != nil {
				return false, err
			}
		}
		return true, s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM deleted_rooms WHERE id = ?", roomID))
	}
	return true, s.removeMessages(ctx, rows)
}
