package workspace

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Everywhere is the KillSwitch.WorkspaceID of the switch that covers every workspace.
const Everywhere = ""

// ErrKilled is returned to every caller except admins while a kill switch has stopped the agents.
var ErrKilled = fault.New(fault.Forbidden, "AGENT_KILLED", "Agents are stopped by the kill switch; wait until an admin lifts it")

// KillSwitch stops a workspace's agents, or everyone's. The zero value lets them run.
type KillSwitch struct {
	WorkspaceID string
	Stopped     bool
	// ByOperator marks a stop that only an operator may lift.
	ByOperator bool
	ChangedBy  string
	ChangedAt  time.Time
}

// Refusal returns ErrKilled with a message that says which switch it is and who can lift it. A
// workspace's admins cannot read the switch of the whole hub, so they need this hint.
func (k KillSwitch) Refusal() error {
	switch {
	case k.WorkspaceID == Everywhere:
		return ErrKilled.Saying("Agents are stopped by the kill switch of the whole hub; wait until an operator lifts it")
	case k.ByOperator:
		return ErrKilled.Saying("Agents are stopped by the kill switch; wait until an operator lifts it")
	default:
		return ErrKilled
	}
}

// Set returns the switch after an admin's change. It returns false if an admin who is not an operator tries to lift
// an operator's stop. If such an admin stops the agents again, the operator's stop stays.
func (k KillSwitch) Set(stopped bool, adminID string, operator bool) (KillSwitch, bool) {
	if k.ByOperator && !operator {
		return k, stopped
	}
	k.Stopped, k.ByOperator, k.ChangedBy, k.ChangedAt = stopped, stopped && operator, adminID, stamp.Now()
	return k, true
}
