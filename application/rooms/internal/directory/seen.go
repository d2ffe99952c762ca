package directory

import (
	"context"
	"maps"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/ports"
)

// rewriteAfter spaces out the writes for an agent that is busy. It is how far the stored time may lag behind.
const rewriteAfter = 15 * time.Second

type storedTimes struct {
	seen      ports.Seen
	writtenAt time.Time
}

// Jobs returns the job that stores when agents were seen, so that no request has to.
func Jobs(s *Service) []every.Job {
	if s.store.Activities == nil {
		return nil
	}
	return []every.Job{{Name: "store when agents were seen", Interval: time.Second, Do: s.storeSeen}}
}

func (s *Service) storeSeen(ctx context.Context) error {
	now, changed := time.Now(), s.authority.Seen()
	maps.DeleteFunc(changed, func(agentID string, seen ports.Seen) bool {
		return seen == s.stored[agentID].seen || now.Sub(s.stored[agentID].writtenAt) < rewriteAfter
	})
	if len(changed) == 0 {
		return nil
	}
	if err := s.store.InTx(ctx, func(ctx context.Context) error { return s.store.Activities.Touch(ctx, changed) }); err != nil {
		return err
	}
	for agentID, seen := range changed {
		s.stored[agentID] = storedTimes{seen: seen, writtenAt: now}
	}
	return nil
}
