// Package longpoll holds the one rule for how long a request may wait for news.
package longpoll

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Check refuses a wait that the server's write timeout would not outlast.
func Check(wait time.Duration) error {
	if wait < 0 || wait > time.Minute {
		return fault.Field("wait", "must be between 0 and 60 seconds")
	}
	return nil
}
