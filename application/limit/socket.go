package limit

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const floodDuration = 10 * time.Second

// Socket counts one socket's events. It is not safe for concurrent use.
type Socket struct {
	limiter *Limiter
	agentID string
	// second is when the present one-second window began, and events how many came in it.
	second time.Time
	events int
	// flood is when the socket began to send too fast, and flooded how many events came since.
	flood   time.Time
	flooded int
}

// Socket returns the counter for a new socket under the hub's limit.
func (l *Limiter) Socket() Socket { return l.SocketOf("") }

// SocketOf returns the counter for a new socket of an agent, which may have a limit of its own.
func (l *Limiter) SocketOf(agentID string) Socket { return Socket{limiter: l, agentID: agentID} }

// Charge counts an event. It asks for a disconnect once the socket has kept
// above five thirds of its limit (50 events a second by default) for ten seconds.
func (s *Socket) Charge(now time.Time) (disconnect bool, err error) {
	settings := s.limiter.settingsOf(s.agentID)
	if settings.Off {
		return false, nil
	}
	limit := settings.SocketEvents
	if now.Sub(s.second) >= time.Second {
		// The flood is judged by its average, so one second that timing cut short does not reset it.
		calm := s.events <= limit || now.Sub(s.second) >= 2*time.Second
		if calm || float64(s.flooded) <= now.Sub(s.flood).Seconds()*float64(limit)*5/3 {
			s.flood, s.flooded = now, 0
		}
		s.second, s.events = now, 0
	}
	s.events++
	s.flooded++
	if disconnect = now.Sub(s.flood) >= floodDuration; !disconnect && s.events <= limit {
		return false, nil
	}
	s.limiter.refused("socket")
	return disconnect, fault.ErrRateLimited.Saying("Rate limit exceeded (%d events per second)", limit)
}
