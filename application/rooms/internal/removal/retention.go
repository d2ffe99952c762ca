package removal

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

const retentionInterval = 2 * time.Second

// RunRetention removes old messages until the context ends. The fallback is the retention of rooms
// that have none, and zero keeps their messages. It needs Storage.Retention. Several nodes may run it at once.
func (s *Service) RunRetention(ctx context.Context, fallback time.Duration) {
	every.Job{
		Name: "remove old messages", Interval: retentionInterval,
		Do: func(ctx context.Context) error { return s.trimAll(ctx, fallback) },
	}.Run(ctx, s.logger)
}

// trimAll takes one batch from each room in turn, so that a long backlog delays no other room.
func (s *Service) trimAll(ctx context.Context, fallback time.Duration) error {
	now := time.Now()
	due, err := s.store.Retention.Due(ctx, now, fallback)
	for err == nil && len(due) > 0 && ctx.Err() == nil {
		var more bool
		roomID := due[0]
		if more, err = s.trim(ctx, roomID, now, fallback); more {
			due = append(due, roomID)
		}
		due = due[1:]
	}
	return err
}

func (s *Service) trim(ctx context.Context, roomID string, now time.Time, fallback time.Duration) (more bool, err error) {
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		room, err := s.store.Rooms.Lock(ctx, roomID)
		retention := cmp.Or(room.Retention, fallback)
		if err != nil || retention == 0 {
			return err
		}
		if room.RemovedSeq == 0 { // nodes look up where a history starts only for rooms that they know to be trimmed
			change.Notify(ports.RoomChanged, roomID)
		}
		more, err = s.store.Retention.Trim(ctx, room, now.Add(-retention))
		return err
	})
	if errors.Is(err, messaging.ErrRoomNotFound) {
		return false, nil
	}
	return more, err
}
