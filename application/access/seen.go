package access

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// seenTimes holds when this node last served each agent. A request only stores a number, and takes no lock.
type seenTimes struct{ byAgent sync.Map }

// agentTimes holds Unix milliseconds, or 0.
type agentTimes struct{ request, socket atomic.Int64 }

func (s *seenTimes) of(agentID string) *agentTimes {
	times, known := s.byAgent.Load(agentID)
	if !known {
		times, _ = s.byAgent.LoadOrStore(agentID, &agentTimes{})
	}
	return times.(*agentTimes)
}

// noteRequest is called for every use case, and twice a second during a long poll.
func (s *seenTimes) noteRequest(caller identity.Principal) {
	if caller.AgentID != "" && caller.Via != identity.ViaHub {
		s.of(caller.AgentID).request.Store(time.Now().UnixMilli())
	}
}

// NoteSocketClosed records that an agent was connected until now.
func (a *Authority) NoteSocketClosed(agentID string) {
	a.seen.of(agentID).socket.Store(time.Now().UnixMilli())
}

// Seen returns when this node last served each agent that it has served, by agent id.
func (a *Authority) Seen() map[string]ports.Seen {
	toTime := func(millis int64) time.Time {
		if millis == 0 {
			return time.Time{}
		}
		return time.UnixMilli(millis).UTC()
	}
	seen := map[string]ports.Seen{}
	for agentID, value := range a.seen.byAgent.Range {
		times := value.(*agentTimes)
		seen[agentID.(string)] = ports.Seen{RequestAt: toTime(times.request.Load()), SocketAt: toTime(times.socket.Load())}
	}
	return seen
}
