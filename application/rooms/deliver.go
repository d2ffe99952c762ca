package rooms

import (
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// stage leaves each room's committed messages for their senders to deliver. The next
// commit can then begin at once, and a sender's own copy and its acknowledgement share a write.
func (h *hub) stage(byRoom map[string][]messaging.Message) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for roomID, messages := range byRoom {
		if s := h.streams[roomID]; s != nil {
			s.staged = append(s.staged, messages)
		}
	}
}

// deliverStaged delivers all that is staged in a room, whoever sent it.
func (h *hub) deliverStaged(roomID string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if s := h.streams[roomID]; s != nil {
		for _, messages := range s.staged {
			h.deliverLocked(s, messages)
		}
		s.staged = nil
	}
}

// deliver hands consecutive, committed messages of one room to its live seats.
// Those that were delivered already are dropped, and a gap is filled from the database.
func (h *hub) deliver(messages []messaging.Message) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if s := h.streams[messages[0].RoomID]; s != nil {
		h.deliverLocked(s, messages)
	}
}

func (h *hub) deliverLocked(s *stream, messages []messaging.Message) {
	if messages[len(messages)-1].Seq <= s.delivered {
		return
	}
	if messages[0].Seq > s.delivered+1 {
		h.suspect(s.roomID)
		return
	}
	messages = messages[s.delivered+1-messages[0].Seq:]
	news := broadcast{updates: make([]Update, len(messages))}
	for i, message := range messages {
		news.updates[i] = NewMessage{message}
	}
	for _, seat := range s.seats {
		// A seat that was filled from the database may be ahead of the stream.
		if has := max(seat.passed-s.delivered, 0); seat.state == live && has < int64(len(messages)) {
			seat.session.listener.Send(news.frames(seat.session.format)[has:]...)
		}
	}
	s.delivered += int64(len(messages))
}
