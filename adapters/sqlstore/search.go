package sqlstore

import (
	"context"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// searchCounter holds the messages.pos up to which the index is complete.
	searchCounter = "search"
	// indexBatch keeps each transaction short, since on SQLite senders wait for it.
	indexBatch    = 500
	maxQueryWords = 64
)

type search struct{ *Store }

func (s search) Index(ctx context.Context) (more bool, err error) {
	indexed, err := s.counter(ctx, searchCounter)
	if err != nil {
		return false, err
	}
	settled, err := s.settled(ctx, "messages", indexed)
	if err != nil || settled <= indexed {
		return false, err
	}
	err = s.InTx(ctx, func(ctx context.Context) error {
		more, err = s.indexUpTo(ctx, settled)
		return err
	})
	return more, err
}

func (s search) indexUpTo(ctx context.Context, settled int64) (more bool, err error) {
	indexed, err := s.advance(ctx, searchCounter, 0)
	if err != nil || settled <= indexed {
		return false, err
	}
	var documents []Document
	err = s.scan(ctx, s.db(ctx).NewRaw(
		"SELECT pos, body AS words FROM messages WHERE pos > ? AND pos <= ? ORDER BY pos LIMIT ?", indexed, settled, indexBatch), &documents)
	if err != nil {
		return false, err
	}
	if more = len(documents) == indexBatch; more {
		settled = documents[indexBatch-1].Pos
	}
	for i := range documents {
		documents[i].Words = strings.Join(words(documents[i].Words), " ")
	}
	if len(documents) > 0 {
		if err := s.dialect.IndexWords(ctx, s.db(ctx), documents); err != nil {
			return false, s.translate(err)
		}
	}
	_, err = s.advance(ctx, searchCounter, settled-indexed)
	return more, err
}

func (s search) Find(ctx context.Context, q ports.SearchQuery) ([]messaging.Message, error) {
	wanted := slices.Compact(slices.Sorted(slices.Values(words(q.Text))))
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
	err := s.scan(ctx, query)
	return convert(rows, messageRow.message), err
}
