package inbox

import (
	"cmp"
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type readMark struct {
	roomID  string
	agentID string
	seq     int64
}

// MarkRead moves the caller's read position in a room forward, at most to its
// newest message. It needs messages:read and membership.
func (s *Service) MarkRead(ctx context.Context, caller identity.Principal, roomRef string, seq *int64) error {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return err
	}
	room, err := s.rosters.AsMember(ctx, caller, roomRef)
	if err != nil {
		return err
	}
	if seq == nil || *seq < 0 {
		return fault.Field("seq", "is required, and must not be negative")
	}
	return s.reads.Do(readMark{roomID: room.ID, agentID: caller.AgentID, seq: *seq})
}

// Unread counts the messages above the caller's read position, by the id of each room that has some. It needs messages:read.
func (s *Service) Unread(ctx context.Context, caller identity.Principal) (map[string]int64, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return nil, err
	}
	positions, err := s.source.Positions(ctx, caller.AgentID, caller.ConfinedTo())
	counts := make(map[string]int64, len(positions))
	for _, position := range positions {
		counts[position.RoomID] = position.LastSeq - position.ReadSeq
	}
	return counts, err
}

func (s *Service) commitReadMarks(marks []readMark) error {
	// One order on every node, so no deadlock.
	slices.SortFunc(marks, func(a, b readMark) int {
		return cmp.Or(cmp.Compare(a.roomID, b.roomID), cmp.Compare(a.agentID, b.agentID))
	})
	return s.store.InTx(context.Background(), func(ctx context.Context) error {
		for _, mark := range marks {
			if err := s.store.Members.MarkRead(ctx, mark.roomID, mark.agentID, mark.seq); err != nil {
				return err
			}
		}
		return nil
	})
}
