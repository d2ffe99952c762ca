package workspace

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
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
