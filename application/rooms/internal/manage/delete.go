package manage

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Delete removes a room at once, and its messages soon after. It needs
// admin:write, or the owner with messages:write.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, ref string) error {
	defer s.deleted.Ring()
	return s.change(ctx, caller, ref, func(ctx context.Context, change *journal.Change, room messaging.Room) error {
		return s.remove(ctx, change, caller, room)
	})
}

func (s *Service) remove(ctx context.Context, change *journal.Change, actor identity.Principal, room messaging.Room) error {
	recordChange(change, actor, audit.RoomDeleted, room, actor.AgentID, audit.Metadata{})
	if err := change.RoomDeleted(ctx, actor, room); err != nil {
		return err
	}
	return s.store.Rooms.Delete(ctx, room.ID)
}

func (s *Service) emptyWorkspace(ctx context.Context, change *journal.Change, actor identity.Principal, workspaceID string) (int, error) {
	const atOnce = 200
	rooms, err := s.store.Rooms.List(ctx, workspaceID)
	for i := 0; err == nil && i < min(len(rooms), atOnce); i++ {
		err = s.remove(ctx, change, actor, rooms[i])
	}
	return len(rooms), err
}

// Jobs returns the job that removes the messages of deleted rooms.
func Jobs(s *Service) []every.Job {
	return []every.Job{{Name: "purge deleted rooms", Interval: time.Minute, Wake: s.deleted, Do: every.UntilDone(s.purge)}}
}

func (s *Service) purge(ctx context.Context) (more bool, err error) {
	err = s.store.InTx(ctx, func(ctx context.Context) error {
		more, err = s.store.Messages.Purge(ctx)
		return err
	})
	return more, err
}
