package sqlstore

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

type messageRow struct {
	bun.BaseModel `bun:"table:messages,alias:m"`

	ID        string
	RoomID    string
	Seq       int64
	AuthorID  string
	Body      string
	Mentions  textList
	ReplyTo   string `bun:",nullzero"`
	ClientID  string `bun:",nullzero"`
	CreatedAt millis
	Extras    string `bun:",nullzero"`
}

func (r messageRow) message() messaging.Message {
	return messaging.Message{
		ID: r.ID, RoomID: r.RoomID, Seq: r.Seq, AuthorID: r.AuthorID, CreatedAt: r.CreatedAt.time(),
		Draft: messaging.Draft{Body: r.Body, Mentions: r.Mentions, ReplyTo: r.ReplyTo, ClientID: r.ClientID},
	}
}

type messages struct{ *Store }

func (s messages) Sent(ctx context.Context, keys []messaging.SendKey) ([]messaging.Message, error) {
	keys, err := s.withoutNew(ctx, keys)
	if err != nil {
		return nil, err
	}
	// SQLite limits the depth of an expression, and each OR adds a level.
	const keysPerQuery = 200
	var sent []messaging.Message
	for chunk := range slices.Chunk(keys, keysPerQuery) {
		var rows []messageRow
		query := s.db(ctx).NewSelect().Model(&rows)
		for _, key := range chunk {
			query.WhereOr("room_id = ? AND author_id = ? AND client_id = ?", key.RoomID, key.AuthorID, key.ClientID)
		}
		found, err := s.scanMessages(ctx, query, &rows)
		if err != nil {
			return nil, err
		}
		sent = append(sent, found...)
	}
	return sent, nil
}

// withoutNew drops the keys that are not stored, if a transaction can do so with a prepared statement. Nearly all are new.
func (s messages) withoutNew(ctx context.Context, keys []messaging.SendKey) (stored []messaging.SendKey, err error) {
	if !s.inTx(ctx) {
		return keys, nil
	}
	arguments := convert(keys, func(key messaging.SendKey) Row { return Row{key.RoomID, key.AuthorID, key.ClientID} })
	err = s.queryEach(ctx, "SELECT seq FROM messages WHERE room_id = ? AND author_id = ? AND client_id = ?", arguments,
		func(i int, _ Row) { stored = append(stored, keys[i]) })
	return stored, err
}

func (s messages) Get(ctx context.Context, roomID, id string) (messaging.Message, error) {
	var rows []messageRow
	// The room is compared in Go. In SQL, the planner might choose the room's index and read the whole room.
	found, err := s.scanMessages(ctx, s.db(ctx).NewSelect().Model(&rows).Where("id = ?", id), &rows)
	if err != nil {
		return messaging.Message{}, err
	}
	if len(found) == 0 || found[0].RoomID != roomID {
		return messaging.Message{}, messaging.ErrMessageNotFound
	}
	return found[0], nil
}

func (s messages) Before(ctx context.Context, roomID string, seq int64, limit int) ([]messaging.Message, error) {
	var rows []messageRow
	return s.scanMessages(ctx, s.db(ctx).NewSelect().Model(&rows).
		Where("room_id = ? AND seq < ?", roomID, seq).OrderExpr("seq DESC").Limit(int64(limit)), &rows)
}

func (s messages) After(ctx context.Context, q ports.MessagesAfter) ([]messaging.Message, error) {
	if q.Mentioning == "" {
		return s.after(ctx, q, nil, "")
	}
	return s.after(ctx, q, mentionTable, q.Mentioning)
}

// after is After. With an index, which is mentionTable or addresseeTable, it keeps to the agent's rows there.
func (s messages) after(ctx context.Context, q ports.MessagesAfter, index *Table, agentID string) ([]messaging.Message, error) {
	var rows []messageRow
	query := s.db(ctx).NewSelect().Model(&rows).Limit(int64(q.Limit))
	if index == nil {
		query.Where("m.room_id = ? AND m.seq > ?", q.RoomID, q.Seq).Order("m.seq")
	} else {
		// SQLite reads the left side of a CROSS JOIN first: the index, not the room.
		query.ModelTableExpr("? AS entry CROSS JOIN messages AS m", bun.Ident(index.Name)).
			Where("m.room_id = entry.room_id AND m.seq = entry.seq").
			Where("entry.room_id = ? AND entry.agent_id = ? AND entry.seq > ?", q.RoomID, agentID, q.Seq).
			Order("entry.seq")
	}
	if q.NotBy != "" {
		query.Where("m.author_id <> ?", q.NotBy)
	}
	return s.scanMessages(ctx, query, &rows)
}
