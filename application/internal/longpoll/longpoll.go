// Package longpoll holds the one rule for how long a request may wait for a change.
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

// longest leaves time to answer before a proxy gives up, which by default it does after a minute of silence.
const longest = 55 * time.Second

// Bound returns how long a request that asked for wait really waits.
func Bound(wait time.Duration) time.Duration { return min(wait, longest) }
