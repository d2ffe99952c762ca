package messaging

import (
	"math"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	day              = 24 * time.Hour
	maxRetentionDays = 36_500
)

// RetentionOf converts a room's retentionDays, which may be a fraction. Zero stands for the hub's default.
func RetentionOf(days float64) (time.Duration, error) {
	if days != 0 && !(days >= float64(time.Second)/float64(day) && days <= maxRetentionDays) {
		return 0, fault.Field("retentionDays", "must be from one second's worth to 36500, or 0 for the hub's default")
	}
	return time.Duration(math.Round(days*float64(day.Milliseconds()))) * time.Millisecond, nil
}

// RetentionDays is the room's Retention in days.
func (r Room) RetentionDays() float64 { return float64(r.Retention) / float64(day) }

// FirstSeq is where the room's history starts.
func (r Room) FirstSeq() int64 { return r.RemovedSeq + 1 }
