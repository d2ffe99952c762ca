package wire

import (
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
)

// Duration returns nil for an absent number of seconds.
func Duration(seconds *input.Seconds) *time.Duration {
	if seconds == nil {
		return nil
	}
	return &seconds.Duration
}
