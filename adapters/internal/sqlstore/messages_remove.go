package sqlstore

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/file"
)

const removedColumns = "pos, id, seq, created_at, extras IS NOT NULL AS has_extras"

// removedRow is what is needed to remove a message.
type removedRow struct {
	Pos       int64
	ID        string
	Seq       int64
	CreatedAt millis
	HasExtras bool
}

// removeMessages deletes messages with their search entries and attachments.
func (s *Store) removeMessages(ctx context.Context, rows []removedRow) error {
	positions := convert(rows, func(row removedRow) int64 { return row.Pos })
	if err := s.unindex(ctx, positions); err != nil {
		return err
	}
	var withExtras []string
	for _, row := range rows {
		if row.HasExtras {
			withExtras = append(withExtras, row.ID)
		}
	}
	if err := (files{s}).Detach(ctx, file.OwnerMessage, withExtras); err != nil {
		return err
	}
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM messages WHERE pos IN (?)", bun.List(positions)))
}

// unindex removes messages from the search index. Call it while their rows are still whole.
func (s *Store) unindex(ctx context.Context, positions []int64) error {
	// Locking the search counter stops the indexer from adding their words meanwhile.
	if _, err := s.addToCounter(ctx, searchCounter, 0); err != nil {
		return err
	}
	return s.translate(s.dialect.DropWords(ctx, s.db(ctx), positions))
}
