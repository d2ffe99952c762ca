package live

import "time"

// Every listener hears of every arrival, so filling a room costs the square of its size.
// A crowded room therefore holds its updates back briefly, and sends each socket many in one write.
const (
	crowdedRoom   = 32
	presenceDelay = 200 * time.Millisecond
)

// announce tells those who listen to the room now.
func (h *Hub) announce(s *stream, presence Presence) {
	s.heldPresence.updates = append(s.heldPresence.updates, presence)
	switch {
	case len(s.subscriptions) < crowdedRoom:
		s.flushPresence()
	case len(s.heldPresence.updates) == 1:
		time.AfterFunc(presenceDelay, func() {
			h.mu.Lock()
			defer h.mu.Unlock()
			s.flushPresence()
		})
	}
}

// flushPresence also runs before a message is delivered, which must not overtake its author's arrival.
func (s *stream) flushPresence() {
	if len(s.heldPresence.updates) == 0 {
		return
	}
	for _, sub := range s.subscriptions {
		sub.sendHeldPresence()
		sub.presenceFrom = 0
	}
	s.heldPresence = broadcast{}
}

func (s *subscription) sendHeldPresence() {
	held := &s.stream.heldPresence
	if s.state != notListening && s.session.hearsPresence && s.presenceFrom < len(held.updates) {
		s.session.listener.Send(held.frames(s.session.format)[s.presenceFrom:]...)
	}
}
