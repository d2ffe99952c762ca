package sqlstore

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

type mentionRow struct {
	bun.BaseModel `bun:"table:message_mentions"`

	RoomID  string
	AgentID string
	Seq     int64
}

type headRow struct {
	ID         string
	LastSeq    int64
	AgentTurns int
}

func (s messages) LockHeads(ctx context.Context, roomIDs []string) (map[string]messaging.Head, error) {
	var rows []roomRow
	query := s.db(ctx).NewSelect().Model(&rows).Column("id", "last_seq", "max_agent_turns", "agent_turns").
		Where("id IN (?)", bun.List(roomIDs)).Order("id")
	if err := s.scanInTx(ctx, s.dialect.ForUpdate(query)); err != nil {
		return nil, err
	}
	heads := make(map[string]messaging.Head, len(rows))
	for _, row := range rows {
		heads[row.ID] = row.room().Head
	}
	return heads, nil
}

func (s messages) Append(ctx context.Context, list []messaging.Message, heads map[string]messaging.Head) error {
	if len(list) == 0 {
		return nil
	}
	var mentions []mentionRow
	rows := convert(list, func(m messaging.Message) messageRow {
		for _, agentID := range m.Mentions {
			mentions = append(mentions, mentionRow{RoomID: m.RoomID, AgentID: agentID, Seq: m.Seq})
		}
		return messageRow{
			ID: m.ID, RoomID: m.RoomID, Seq: m.Seq, AuthorID: m.AuthorID, Body: m.Body,
			Mentions: m.Mentions, ReplyTo: m.ReplyTo, ClientID: m.ClientID, CreatedAt: toMillis(m.CreatedAt),
		}
	})
	db := s.db(ctx)
	if err := s.exec(ctx, db.NewInsert().Model(&rows).Returning("NULL")); err != nil {
		return err
	}
	if len(mentions) > 0 {
		if err := s.exec(ctx, db.NewInsert().Model(&mentions)); err != nil {
			return err
		}
	}
	moved := make([]headRow, 0, len(heads))
	for id, head := range heads {
		moved = append(moved, headRow{ID: id, LastSeq: head.LastSeq, AgentTurns: head.AgentTurns})
	}
	return s.exec(ctx, db.NewUpdate().With("head", db.NewValues(&moved)).Table("rooms", "head").
		Set("last_seq = head.last_seq, agent_turns = head.agent_turns").Where("rooms.id = head.id"))
}
