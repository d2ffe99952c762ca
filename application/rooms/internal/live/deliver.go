package live

import "github.com/agenthub-go/agenthub/domain/messaging"

// Stage leaves each room's committed messages for their senders to deliver. The next
// commit can then begin at once, and a sender's own copy and its acknowledgement share a write.
func (h *Hub) Stage(byRoom map[string][]messaging.Message) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for roomID, messages := range byRoom {
		if s := h.streams[roomID]; s != nil {
			s.staged = append(s.staged, messages)
		}
	}
}

// DeliverStaged delivers all that is staged in a room, whoever sent it.
func (h *Hub) DeliverStaged(roomID string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if s := h.streams[roomID]; s != nil {
		for _, messages := range s.staged {
			h.deliverLocked(s, messages)
		}
		s.staged = nil
	}
}

// deliver hands a room's live subscriptions the messages that the database has after those delivered.
// Those that were delivered meanwhile are dropped. A gap before the first can only be retention's.
func (h *Hub) deliver(messages []messaging.Message) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if s := h.streams[messages[0].RoomID]; s != nil {
		s.skipTo(messages[0].Seq)
		h.deliverLocked(s, messages)
	}
}

func (h *Hub) deliverLocked(s *stream, messages []messaging.Message) {
	if messages[len(messages)-1].Seq <= s.delivered {
		return
	}
	if messages[0].Seq > s.delivered+1 {
		h.requestCatchUp(s.roomID)
		return
	}
	s.flushPresence()
	messages = s.current(messages[s.delivered+1-messages[0].Seq:])
	outgoing := broadcast{updates: make([]Update, len(messages))}
	for i, message := range messages {
		outgoing.updates[i] = NewMessage{message}
	}
	for _, sub := range s.subscriptions {
		// A subscription that was filled from the database may be ahead of the stream.
		has := max(sub.sentThrough-s.delivered, 0)
		switch waiting, isWaiter := sub.session.listener.(*waiter); {
		case sub.state != live || has >= int64(len(messages)):
		case isWaiter:
			waiting.notice(s.direct, messages[has:])
		default:
			sub.session.listener.Send(outgoing.frames(sub.session.format)[has:]...)
		}
	}
	s.delivered += int64(len(messages))
}
