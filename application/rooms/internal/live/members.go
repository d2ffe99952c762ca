package live

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// follow applies changes of rooms, members and messages to open sessions. It runs after the roster cache has dropped them.
func (s *Service) follow(ctx context.Context, notices []ports.Notice) error {
	for _, notice := range notices {
		switch notice.Kind {
		case ports.RoomChanged:
			if err := s.applyMembers(ctx, notice.Subject); err != nil {
				return err
			}
		case ports.MessageErased:
			if err := s.applyErasure(ctx, notice.Subject); err != nil {
				return err
			}
		case ports.EverythingChanged:
			s.hub.endAll(fault.ErrUnavailable)
		default:
		}
	}
	return nil
}

func (s *Service) applyMembers(ctx context.Context, roomID string) error {
	s.membersMu.Lock()
	defer s.membersMu.Unlock()
	if s.hub.empty() {
		return nil
	}
	room, err := s.rosters.Get(ctx, roomID)
	if errors.Is(err, messaging.ErrRoomNotFound) {
		room, err = &roster.Roster{Room: messaging.Room{ID: roomID}}, nil
	}
	if err == nil {
		s.hub.applyMembers(room)
	}
	return err
}
