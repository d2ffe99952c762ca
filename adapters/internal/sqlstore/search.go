package sqlstore

import (
	"context"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// searchCounter holds the messages.pos up to which the index is complete.
	searchCounter = "search"
	// These keep each transaction short, since on SQLite senders wait for it.
	indexBatch    = 2000
	indexBytes    = 1 << 20
	maxQueryWords = 64
)

type search struct{ *Store }

func (s search) Index(ctx context.Context) (more bool, err error) {
	indexed, err := s.counter(ctx, searchCounter)
	if err != nil {
		return false, err
	}
	stable, err := s.stablePosition(ctx, "messages", indexed)
	if err != nil || stable <= indexed {
		return false, err
	}
	err = s.InTx(ctx, func(ctx context.Context) error {
		more, err = s.indexUpTo(ctx, stable)
		return err
	})
	return more, err
}

func (s search) indexUpTo(ctx context.Context, stable int64) (more bool, err error) {
	indexed, err := s.addToCounter(ctx, searchCounter, 0)
	if err != nil || stable <= indexed {
		return false, err
	}
	documents, more, err := s.nextDocuments(ctx, indexed, stable)
	if err != nil {
		return false, err
	}
	if more {
		stable = documents[len(documents)-1].Pos
	}
	for i := range documents {
		documents[i].Words = strings.Join(splitWords(documents[i].Words), " ")
	}
	if err := s.withTx(ctx, func(tx Tx) error { return tx.IndexWords(ctx, documents) }); err != nil {
		return false, err
	}
	_, err = s.addToCounter(ctx, searchCounter, stable-indexed)
	return more, err
}

// nextDocuments reads one batch of the messages above after, up to last.
func (s search) nextDocuments(ctx context.Context, after, last int64) (documents []Document, full bool, err error) {
	next := func(columns string, limit int) *bun.SelectQuery {
		return s.db(ctx).NewSelect().Table("messages").ColumnExpr(columns).Where("pos > ? AND pos <= ?", after, last).Order("pos").Limit(int64(limit))
	}
	var longest int
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT coalesce(max(size), 1) FROM (?) AS sizes", next("octet_length(body) AS size", indexBatch)), &longest)
	if err != nil {
		return nil, false, err
	}
	limit := min(indexBatch, 1+indexBytes/max(longest, 1))
	err = s.scan(ctx, next("pos, body AS words", limit), &documents)
	return documents, len(documents) == limit, err
}

func (s search) Find(ctx context.Context, q ports.SearchQuery) ([]messaging.Message, error) {
	wanted := slices.Compact(slices.Sorted(slices.Values(splitWords(q.Text))))
	if len(wanted) == 0 {
		return []messaging.Message{}, nil
	}
	var rows []messageRow
	query := s.dialect.MatchWords(s.db(ctx).NewSelect().Model(&rows), wanted[:min(len(wanted), maxQueryWords)]).
		Where("EXISTS (SELECT 1 FROM rooms WHERE rooms.id = m.room_id AND ? IN ('', rooms.workspace_id))", q.WorkspaceID).
		Limit(int64(q.Limit))
	whereSet(query, "m.room_id", q.RoomID)
	if q.MemberID != "" {
		query.Where("m.room_id IN (SELECT room_id FROM room_members WHERE agent_id = ?)", q.MemberID)
	}
	return s.scanMessages(ctx, query, &rows)
}
