package engine

import "time"

// clock keeps a session's heartbeat and its time limit on one timer.
type clock struct {
	timer   *time.Timer
	beatAt  time.Time // when the next ping, or the pong to the last one, is due
	closeAt time.Time // zero for an established, open session
	pinged  bool
	heard   bool // the client has sent something since the ping
	busy    bool // the handler is running, and a pong may be waiting behind it
}

func (c *clock) schedule() {
	next := c.beatAt
	if !c.closeAt.IsZero() && c.closeAt.Before(next) {
		next = c.closeAt
	}
	c.timer.Reset(time.Until(next))
}

func (s *Session) startClock() {
	now, options := time.Now(), &s.server.options
	s.clock.beatAt, s.clock.closeAt = now.Add(options.PingInterval), now.Add(options.EstablishTimeout)
	s.clock.timer = time.AfterFunc(options.PingInterval, s.tick)
	s.clock.schedule()
}

// tick does whatever is due, and may be called at any time.
func (s *Session) tick() {
	s.mu.Lock()
	defer s.mu.Unlock()
	now, c := time.Now(), &s.clock
	if !c.closeAt.IsZero() && !now.Before(c.closeAt) {
		if s.state == open {
			s.closeLocked()
		} else {
			s.endLocked()
		}
	}
	if s.state != ended && !now.Before(c.beatAt) {
		s.beat(now)
	}
	if s.state != ended {
		c.schedule()
	}
}

func (s *Session) beat(now time.Time) {
	c, options := &s.clock, &s.server.options
	switch {
	case s.state == closing:
		c.beatAt = c.closeAt
	case !c.pinged:
		c.pinged, c.heard = true, false
		// The timeout runs from when the ping was due, unless the server itself was held up.
		if now.Sub(c.beatAt) > options.PingTimeout/4 {
			c.beatAt = now
		}
		c.beatAt = c.beatAt.Add(options.PingTimeout)
		s.ping()
	case c.heard, c.busy && s.conn != nil:
		// The pong is stuck behind the client's own messages. The client still expects its next ping.
		c.pinged, c.beatAt = false, c.beatAt.Add(options.PingInterval-options.PingTimeout)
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
	if s.state == open && s.clock.pinged {
		s.clock.pinged, s.clock.beatAt = false, time.Now().Add(s.server.options.PingInterval)
		s.clock.schedule()
	}
}
