package messaging

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	// ActivityLifetime is how long an activity is shown unless it is renewed.
	ActivityLifetime = 2 * time.Minute
	maxNoteLength    = 200
)

// ActivityState says whether an agent is busy.
type ActivityState string

// The states.
const (
	Working ActivityState = "working"
	Idle    ActivityState = "idle"
)

// Activity is what an agent says that it is doing. The zero value means that it has not said.
type Activity struct {
	State ActivityState
	// Note and RoomID are optional.
	Note      string
	RoomID    string
	ExpiresAt time.Time
}

// Validate checks what can be checked without knowing the room.
func (a Activity) Validate() error {
	problems := fault.Fields{}
	problems.Check(a.State == Working || a.State == Idle, "state", "must be one of: working, idle")
	if a.Note != "" {
		problems.CheckText("note", a.Note, maxNoteLength)
	}
	return problems.Err()
}
