package workspace

import (
	"bytes"
	"encoding/json"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// maxCardBytes keeps a list of peers, which holds every card, small.
const maxCardBytes = 256 << 10

// Failures to get an answer from a workspace's agent.
var (
	ErrAgentUnavailable = fault.New(fault.Unavailable, "AGENT_UNAVAILABLE", "The workspace has no agent yet; register one at POST /registry/register")
	ErrAgentUnreachable = fault.New(fault.UpstreamFailed, "AGENT_UNREACHABLE", "The agent cannot be reached")
	ErrAgentTimeout     = fault.New(fault.UpstreamTimeout, "AGENT_TIMEOUT", "The agent did not answer in time")
)

// Status says whether a workspace's agent is registered and sends heartbeats.
type Status string

// The statuses of a workspace.
const (
	Provisioning Status = "provisioning"
	Online       Status = "online"
	Offline      Status = "offline"
)

// Registration is the outside agent that answers for a workspace. The zero value means there is none.
type Registration struct {
	WorkspaceID string
	URL         string
	// Card is the agent's description of itself, a JSON object.
	Card        json.RawMessage
	HeartbeatAt time.Time
}

// NewRegistration validates a registration, which counts as the first heartbeat. It does
// not check whether the hub may call the URL: ports.Outbound does.
func NewRegistration(workspaceID, url string, card json.RawMessage) (Registration, error) {
	r := Registration{WorkspaceID: workspaceID, URL: strings.TrimSpace(url), Card: bytes.TrimSpace(card), HeartbeatAt: stamp.Now()}
	problems := fault.Fields{}
	problems.Check(r.URL != "", "url", "is required")
	problems.Check(len(r.Card) > 0, "agent_card", "is required")
	problems.Check(bytes.HasPrefix(r.Card, []byte("{")) && json.Valid(r.Card), "agent_card", "must be an object")
	problems.Check(len(r.Card) <= maxCardBytes, "agent_card", "must be at most 256 KiB")
	return r, problems.Err()
}

// Status is Offline if the last heartbeat is older than timeout.
func (r Registration) Status(now time.Time, timeout time.Duration) Status {
	switch {
	case r.URL == "":
		return Provisioning
	case now.Sub(r.HeartbeatAt) > timeout:
		return Offline
	default:
		return Online
	}
}
