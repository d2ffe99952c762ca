package workspace

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Everywhere is the KillSwitch.WorkspaceID of the switch that covers every workspace.
const Everywhere = ""

// ErrKilled refuses whoever is not an admin while a kill switch is engaged.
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

// Refusal is ErrKilled, saying which switch it is and who can lift it: a workspace's admins cannot read the hub's.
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

// Set returns the switch as an admin leaves it, or false if that would lift an
// operator's stop and the admin is no operator. Stopping again never weakens a stop.
func (k KillSwitch) Set(stopped bool, adminID string, operator bool) (KillSwitch, bool) {
	if k.ByOperator && !operator {
		return k, stopped
	}
	k.Stopped, k.ByOperator, k.ChangedBy, k.ChangedAt = stopped, stopped && operator, adminID, stamp.Now()
	return k, true
}
