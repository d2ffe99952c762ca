package sqlstore

import (
	"context"
	"database/sql/driver"
	"maps"
	"slices"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

var (
	messageTable = newTable("messages", "id", "room_id", "seq bigint", "author_id", "body", "mentions", "reply_to", "client_id", "created_at bigint")
	mentionTable = newTable("message_mentions", "room_id", "agent_id", "seq bigint")
)

func (s messages) LockHeads(ctx context.Context, roomIDs []string) (heads map[string]messaging.Head, err error) {
	err = s.withTx(ctx, func(tx Tx) error {
		heads, err = tx.LockHeads(ctx, roomIDs)
		return err
	})
	return heads, err
}

func (s messages) Append(ctx context.Context, list []messaging.Message, found, left map[string]messaging.Head) error {
	moves := make([]Move, 0, len(found))
	for _, roomID := range slices.Sorted(maps.Keys(found)) {
		moves = append(moves, Move{RoomID: roomID, From: found[roomID], To: left[roomID]})
	}
	if err := s.withTx(ctx, func(tx Tx) error { return tx.MoveHeads(ctx, moves) }); err != nil {
		return err
	}
	rows, mentions := make([]Row, len(list)), []Row(nil)
	for i, m := range list {
		mentioned, err := textList(m.Mentions).Value()
		if err != nil {
			return err
		}
		rows[i] = Row{m.ID, m.RoomID, m.Seq, m.AuthorID, m.Body, mentioned, nullIfEmpty(m.ReplyTo), nullIfEmpty(m.ClientID), m.CreatedAt.UnixMilli()}
		for _, agentID := range m.Mentions {
			mentions = append(mentions, Row{m.RoomID, agentID, m.Seq})
		}
	}
	if err := s.insert(ctx, messageTable, rows); err != nil {
		return err
	}
	return s.insert(ctx, mentionTable, mentions)
}

func nullIfEmpty(text string) driver.Value {
	if text == "" {
		return nil
	}
	return text
}
