package manage

import (
	"context"
	"strconv"
	"time"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// allowRetention leaves out a room's owner, who could otherwise keep messages longer than the hub's default allows.
func (s *Service) allowRetention(ctx context.Context, caller identity.Principal) error {
	_, err := s.authority.Require(ctx, caller, identity.AdminWrite)
	if err == nil && s.store.Retention == nil {
		return fault.ErrUnsupported.Saying("Rooms cannot have a retention: this hub's store lacks Storage.Retention")
	}
	return err
}

// storeRetention stores the room's retention if it has changed, and adds it to the audit event's metadata.
func (s *Service) storeRetention(ctx context.Context, was time.Duration, room messaging.Room, metadata audit.Metadata) error {
	if room.Retention == was {
		return nil
	}
	metadata["retentionDays"] = strconv.FormatFloat(room.RetentionDays(), 'f', -1, 64)
	return s.store.Retention.Set(ctx, room.ID, room.Retention)
}
