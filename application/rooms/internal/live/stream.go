package live

import "github.com/agenthub-go/agenthub/domain/messaging"

// stream is a room that has sessions on this node. The hub's lock guards it and its subscriptions.
type stream struct {
	roomID string
	direct bool
	// delivered is the seq up to which live subscriptions have been served.
	delivered int64
	// staged holds runs of committed messages that their senders are about to deliver.
	staged        [][]messaging.Message
	subscriptions []*subscription
	// present counts each agent's visible sessions that are listening.
	present map[string]int
	// heldPresence has the presence updates that are not sent yet.
	heldPresence broadcast
	stopHints    func()
	// erased holds the recently erased messages, by seq.
	erased map[int64]erasure
}

type subscriptionState int

const (
	notListening subscriptionState = iota // a member that is not listening on this session
	replaying                             // being served from the database, at its own pace
	live                                  // served with everyone else
)

// subscription is a session's place in a stream.
type subscription struct {
	session *Session
	stream  *stream
	index   int // in stream.subscriptions
	state   subscriptionState
	// sentThrough is a seq up to which the session needs nothing more. It is not kept up while the subscription is live.
	sentThrough int64
	// presenceFrom is how many of the stream's held updates came before the subscription listened.
	presenceFrom int
}

// RoomTopic is the topic of the bus on which a room's newest seq is published.
func RoomTopic(roomID string) string { return "room." + roomID }

// subscribe starts a session listening to a room, after the given seq.
func (h *Hub) subscribe(session *Session, room messaging.Room, after int64) {
	s := h.streams[room.ID]
	if s == nil {
		s = &stream{roomID: room.ID, direct: room.Direct, delivered: room.LastSeq, present: map[string]int{}}
		s.stopHints = h.bus.Subscribe(RoomTopic(s.roomID), func(seq int64) { h.onHint(s.roomID, seq) })
		h.streams[room.ID] = s
		h.requestCatchUp(room.ID) // a message may have come since the room was read
	}
	added := &subscription{session: session, stream: s, index: len(s.subscriptions)}
	s.subscriptions = append(s.subscriptions, added)
	session.subscriptions[s.roomID] = added
	added.listenAfter(after)
}

func (h *Hub) unsubscribe(leaving *subscription) {
	leaving.stopListening()
	s, last := leaving.stream, len(leaving.stream.subscriptions)-1
	s.subscriptions[leaving.index] = s.subscriptions[last]
	s.subscriptions[leaving.index].index = leaving.index
	s.subscriptions[last] = nil
	s.subscriptions = s.subscriptions[:last]
	delete(leaving.session.subscriptions, s.roomID)
	if last == 0 {
		s.stopHints()
		delete(h.streams, s.roomID)
	}
}

func (s *subscription) listenAfter(seq int64) {
	s.sentThrough, s.state, s.presenceFrom = seq, live, len(s.stream.heldPresence.updates)
	if seq < s.stream.delivered {
		s.state = replaying
		s.session.startReplay()
	}
	s.count(+1)
}

func (s *subscription) stopListening() {
	if s.state != notListening {
		s.sendHeldPresence()
		s.state = notListening
		s.count(-1)
	}
}
