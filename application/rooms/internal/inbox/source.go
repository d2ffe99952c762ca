package inbox

import (
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// source is the reading part of ports.Inboxes, which documents it.
type source interface {
	Positions(ctx context.Context, agentID string, roomIDs []string) ([]ports.ReadPosition, error)
	First(ctx context.Context, filter ports.InboxFilter, after map[string]int64) (map[string]ports.MessageRef, error)
	Read(ctx context.Context, filter ports.InboxFilter, roomID string, after int64, limit int) ([]messaging.Message, error)
}

// basicSource serves a store without ports.Inboxes, with a query for each room. It cannot select addressed messages.
type basicSource struct{ store ports.Storage }

func (s basicSource) Positions(ctx context.Context, agentID string, roomIDs []string) (positions []ports.ReadPosition, err error) {
	memberships, err := s.store.Members.OfAgent(ctx, agentID)
	for _, m := range memberships {
		if m.Room.LastSeq > m.Member.ReadSeq && (len(roomIDs) == 0 || slices.Contains(roomIDs, m.Room.ID)) {
			positions = append(positions, ports.ReadPosition{RoomID: m.Room.ID, ReadSeq: m.Member.ReadSeq, LastSeq: m.Room.LastSeq})
		}
	}
	return positions, err
}

func (s basicSource) First(ctx context.Context, filter ports.InboxFilter, after map[string]int64) (map[string]ports.MessageRef, error) {
	first := map[string]ports.MessageRef{}
	for roomID, seq := range after {
		messages, err := s.Read(ctx, filter, roomID, seq, 1)
		if err != nil {
			return nil, err
		}
		if len(messages) > 0 {
			first[roomID] = ports.MessageRef{ID: messages[0].ID, Seq: messages[0].Seq}
		}
	}
	return first, nil
}

func (s basicSource) Read(ctx context.Context, filter ports.InboxFilter, roomID string, after int64, limit int) ([]messaging.Message, error) {
	query := ports.MessagesAfter{RoomID: roomID, Seq: after, Limit: limit, NotBy: filter.AgentID}
	if filter.Mentioning {
		query.Mentioning = filter.AgentID
	}
	return s.store.Messages.After(ctx, query)
}
