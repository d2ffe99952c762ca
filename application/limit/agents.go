package limit

import (
	"cmp"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// SetAgent gives an agent limits of its own, also on its open sockets. The zero value takes them away.
func (l *Limiter) SetAgent(agentID string, limits identity.RateLimits) {
	if limits == (identity.RateLimits{}) {
		l.own.Delete(agentID)
	} else {
		l.own.Store(agentID, limits)
	}
}

// SetAgents is SetAgent for every agent at once.
func (l *Limiter) SetAgents(all map[string]identity.RateLimits) {
	for agentID := range l.own.Range {
		l.SetAgent(agentID.(string), all[agentID.(string)])
	}
	for agentID, limits := range all {
		l.SetAgent(agentID, limits)
	}
}

// settingsOf returns the hub's settings, with the agent's own limits in their place.
func (l *Limiter) settingsOf(agentID string) Settings {
	s := l.settings
	if stored, ok := l.own.Load(agentID); ok {
		own := stored.(identity.RateLimits)
		s.Off = s.Off || own.Unlimited
		s.Agent, s.Client = cmp.Or(own.RequestsPerMinute, s.Agent), cmp.Or(own.RequestsPerMinute, s.Client)
		s.SocketEvents, s.SocketsPerAgent = cmp.Or(own.SocketEventsPerSecond, s.SocketEvents), cmp.Or(own.MaxSockets, s.SocketsPerAgent)
	}
	return s
}
