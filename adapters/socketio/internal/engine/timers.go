package engine

import "time"

// timers holds a session's heartbeat and closing times, which share one timer.
type timers struct {
	timer             *time.Timer
	heartbeatAt       time.Time // when the next ping, or the pong to the last one, is due
	closeAt           time.Time // zero for an established, open session
	pinged            bool
	receivedSincePing bool // the client has sent something since the ping
	busy              bool // the handler is running, and a pong may be waiting behind it
}

func (c *timers) schedule() {
	next := c.heartbeatAt
	if !c.closeAt.IsZero() && c.closeAt.Before(next) {
		next = c.closeAt
	}
	c.timer.Reset(time.Until(next))
}

func (s *Session) startTimers() {
	now, options := time.Now(), &s.server.options
	s.timers.heartbeatAt, s.timers.closeAt = now.Add(options.PingInterval), now.Add(options.EstablishTimeout)
	s.timers.timer = time.AfterFunc(options.PingInterval, s.tick)
	s.timers.schedule()
}

// tick does whatever is due, and may be called at any time.
func (s *Session) tick() {
	s.mu.Lock()
	defer s.mu.Unlock()
	now, c := time.Now(), &s.timers
	if !c.closeAt.IsZero() && !now.Before(c.closeAt) {
		if s.state == open {
			s.closeLocked()
		} else {
			s.endLocked()
		}
	}
	if s.state != ended && !now.Before(c.heartbeatAt) {
		s.heartbeat(now)
	}
	if s.state != ended {
		c.schedule()
	}
}

func (s *Session) heartbeat(now time.Time) {
	c, options := &s.timers, &s.server.options
	switch {
	case s.state == closing:
		c.heartbeatAt = c.closeAt
	case !c.pinged:
		c.pinged, c.receivedSincePing = true, false
		// The timeout runs from when the ping was due, unless the server itself was held up.
		if now.Sub(c.heartbeatAt) > options.PingTimeout/4 {
			c.heartbeatAt = now
		}
		c.heartbeatAt = c.heartbeatAt.Add(options.PingTimeout)
		s.ping()
	case c.receivedSincePing, c.busy && s.conn != nil:
		// The pong is stuck behind the client's own messages. The client still expects its next ping.
		c.pinged, c.heartbeatAt = false, c.heartbeatAt.Add(options.PingInterval-options.PingTimeout)
	default:
		s.endLocked()
	}
}

func (s *Session) ping() {
	if s.conn != nil {
		s.conn.Push(pingPacket)
		return
	}
	s.polling.pingDue = true
	s.polling.wake()
}

func (s *Session) pong() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state == open && s.timers.pinged {
		s.timers.pinged, s.timers.heartbeatAt = false, time.Now().Add(s.server.options.PingInterval)
		s.timers.schedule()
	}
}
