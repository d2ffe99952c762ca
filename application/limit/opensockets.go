package limit

import (
	"sync"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// openSockets counts each agent's sockets.
type openSockets struct {
	mu      sync.Mutex
	byAgent map[string]int
}

// OpenSocket counts a socket against its agent's cap, until CloseSocket. A refused socket is not counted.
func (l *Limiter) OpenSocket(agentID string) error {
	l.sockets.mu.Lock()
	defer l.sockets.mu.Unlock()
	settings := l.settingsOf(agentID)
	if limit := settings.SocketsPerAgent; !settings.Off && limit > 0 && l.sockets.byAgent[agentID] >= limit {
		l.refused("sockets")
		return fault.ErrRateLimited.Saying("The agent has its limit of %d open sockets (AGENTHUB_MAX_SOCKETS_PER_AGENT, or its own maxSockets)", limit)
	}
	l.sockets.byAgent[agentID]++
	return nil
}

// CloseSocket undoes one successful OpenSocket.
func (l *Limiter) CloseSocket(agentID string) {
	l.sockets.mu.Lock()
	defer l.sockets.mu.Unlock()
	if l.sockets.byAgent[agentID]--; l.sockets.byAgent[agentID] <= 0 {
		delete(l.sockets.byAgent, agentID)
	}
}
