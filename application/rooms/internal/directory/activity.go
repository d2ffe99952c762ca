package directory

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

type report struct {
	agentID  string
	activity messaging.Activity
}

// SetActivity says what the caller is doing, for messaging.ActivityLifetime. Its RoomID may be a
// slug. It needs messages:write, and membership of the room. It is not audited, since it changes nothing that lasts.
func (s *Service) SetActivity(ctx context.Context, caller identity.Principal, activity messaging.Activity) (messaging.Activity, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesWrite)
	if err != nil {
		return messaging.Activity{}, err
	}
	if s.store.Activities == nil {
		return messaging.Activity{}, fault.ErrUnsupported.Saying("Activities are off: this hub's store lacks Storage.Activities")
	}
	if err := activity.Validate(); err != nil {
		return messaging.Activity{}, err
	}
	if activity.RoomID != "" {
		room, err := s.rosters.AsMember(ctx, caller, activity.RoomID)
		if err != nil {
			return messaging.Activity{}, err
		}
		activity.RoomID = room.ID
	}
	activity.ExpiresAt = stamp.Now().Add(messaging.ActivityLifetime)
	return activity, s.reports.Do(report{agentID: caller.AgentID, activity: activity})
}

func (s *Service) commitReports(reports []report) error {
	byAgent := make(map[string]messaging.Activity, len(reports))
	for _, r := range reports {
		byAgent[r.agentID] = r.activity
	}
	return s.store.InTx(context.Background(), func(ctx context.Context) error { return s.store.Activities.Set(ctx, byAgent) })
}
