package sqlstore

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

type memberRow struct {
	bun.BaseModel `bun:"table:room_members,alias:member"`

	RoomID    string
	AgentID   string
	JoinedAt  millis
	JoinedSeq int64
	ReadSeq   int64

	Room *roomRow `bun:"rel:belongs-to,join:room_id=id"`
}

func (r memberRow) member() messaging.Member {
	return messaging.Member{RoomID: r.RoomID, AgentID: r.AgentID, JoinedAt: r.JoinedAt.time(), JoinedSeq: r.JoinedSeq, ReadSeq: r.ReadSeq}
}

type members struct{ *Store }

func (s members) Add(ctx context.Context, list []messaging.Member) (int, error) {
	added := 0
	for chunk := range slices.Chunk(list, chunkSize) {
		rows := convert(chunk, func(m messaging.Member) memberRow {
			return memberRow{RoomID: m.RoomID, AgentID: m.AgentID, JoinedAt: toMillis(m.JoinedAt), JoinedSeq: m.JoinedSeq, ReadSeq: m.ReadSeq}
		})
		count, err := s.execCount(ctx, s.db(ctx).NewInsert().Model(&rows).On("CONFLICT DO NOTHING"))
		if err != nil {
			return 0, err
		}
		added += count
	}
	return added, nil
}

func (s members) Remove(ctx context.Context, roomID, agentID string) error {
	removed, err := s.execCount(ctx, s.db(ctx).NewRaw("DELETE FROM room_members WHERE room_id = ? AND agent_id = ?", roomID, agentID))
	if err == nil && removed == 0 {
		return messaging.ErrMemberNotFound
	}
	return err
}

func (s members) OfRooms(ctx context.Context, roomIDs ...string) ([]messaging.Member, error) {
	var rows []memberRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("room_id IN (?)", bun.List(roomIDs)).Order("joined_at", "agent_id"))
	return convert(rows, memberRow.member), err
}

func (s members) OfAgent(ctx context.Context, agentID string) ([]ports.Membership, error) {
	var rows []memberRow
	err := s.scan(ctx, s.selectByID(ctx, "agent_id", agentID).Model(&rows).Relation("Room").Order("room_id"))
	if err != nil {
		return nil, err
	}
	return convert(rows, func(r memberRow) ports.Membership {
		return ports.Membership{Room: r.Room.room(), Member: r.member()}
	}), nil
}

func (s members) MarkRead(ctx context.Context, roomID, agentID string, seq int64) error {
	return s.exec(ctx, s.db(ctx).NewRaw(`
		UPDATE room_members
		SET read_seq = (SELECT CASE WHEN last_seq < ?2 THEN last_seq ELSE ?2 END FROM rooms WHERE id = ?0)
		WHERE room_id = ?0 AND agent_id = ?1 AND read_seq < ?2 AND read_seq < (SELECT last_seq FROM rooms WHERE id = ?0)`,
		roomID, agentID, seq))
}
