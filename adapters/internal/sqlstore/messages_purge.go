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
	// Locking the search counter stops the indexer from adding words for the messages deleted here.
	if _, err := s.addToCounter(ctx, searchCounter, 0); err != nil {
		return false, err
	}
	var positions []int64
	err := s.scanInTx(ctx, s.db(ctx).NewRaw("SELECT pos FROM messages WHERE room_id = ? LIMIT ?", roomID, chunkSize), &positions)
	if err != nil {
		return false, err
	}
	if len(positions) == 0 {
		for _, table := range []*Table{mentionTable, addresseeTable} {
			if err := s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM ? WHERE room_id = ?", bun.Ident(table.Name), roomID)); err != nil {
				return false, err
			}
		}
		return true, s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM deleted_rooms WHERE id = ?", roomID))
	}
	if err := s.dialect.DropWords(ctx, s.db(ctx), positions); err != nil {
		return false, s.translate(err)
	}
	return true, s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM messages WHERE pos IN (?)", bun.List(positions)))
}
