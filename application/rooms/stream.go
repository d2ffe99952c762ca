package rooms

import (
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// stream is a room that has sessions on this node. The hub's lock guards it and its seats.
type stream struct {
	roomID string
	// delivered is the seq up to which live seats have been served.
	delivered int64
	// staged holds runs of committed messages that their senders are about to deliver.
	staged [][]messaging.Message
	seats  []*seat
	// present counts each agent's visible sessions that are listening.
	present     map[string]int
	unsubscribe func()
}

type seatState int

const (
	away      seatState = iota // a member that is not listening on this session
	replaying                  // being served from the database, at its own pace
	live                       // served with everyone else
)

// seat is a session's place in a stream.
type seat struct {
	session *Session
	stream  *stream
	index   int // in stream.seats
	state   seatState
	// passed is a seq up to which the session needs nothing more. It is not kept up while the seat is live.
	passed int64
}

func roomTopic(roomID string) string { return "room." + roomID }

// seat starts a session listening to a room, after the given seq.
func (h *hub) seat(session *Session, room messaging.Room, after int64) {
	s := h.streams[room.ID]
	if s == nil {
		s = &stream{roomID: room.ID, delivered: room.LastSeq, present: map[string]int{}}
		s.unsubscribe = h.bus.Subscribe(roomTopic(s.roomID), func(seq int64) { h.heard(s.roomID, seq) })
		h.streams[room.ID] = s
		h.suspect(room.ID) // a message may have come since the room was read
	}
	added := &seat{session: session, stream: s, index: len(s.seats)}
	s.seats = append(s.seats, added)
	session.seats[s.roomID] = added
	added.listenAfter(after)
}

func (h *hub) unseat(leaving *seat) {
	leaving.stopListening()
	s, last := leaving.stream, len(leaving.stream.seats)-1
	s.seats[leaving.index] = s.seats[last]
	s.seats[leaving.index].index = leaving.index
	s.seats[last] = nil
	s.seats = s.seats[:last]
	delete(leaving.session.seats, s.roomID)
	if last == 0 {
		s.unsubscribe()
		delete(h.streams, s.roomID)
	}
}

func (s *seat) listenAfter(seq int64) {
	s.passed, s.state = seq, live
	if seq < s.stream.delivered {
		s.state = replaying
		s.session.startReplay()
	}
	s.count(+1)
}

func (s *seat) stopListening() {
	if s.state != away {
		s.state = away
		s.count(-1)
	}
}
