package manage

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

const watchInterval = 250 * time.Millisecond

// Watch returns a room once changed says so, or as it is when the context ends. It needs
// what Get needs, all along. It asks the store rather than listening, so that an admin can
// watch a room without being in it and the path of a message pays nothing for watchers.
func (s *Service) Watch(ctx context.Context, caller identity.Principal, ref string, changed func(messaging.Room) bool) (messaging.Room, error) {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for {
		room, err := s.Get(context.WithoutCancel(ctx), caller, ref)
		if err != nil || changed(room) {
			return room, err
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return room, nil
		}
	}
}
