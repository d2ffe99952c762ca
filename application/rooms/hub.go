package rooms

import (
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// hub knows who on this node listens to which room. One lock guards it all:
// nothing done under it waits, and each listener then sees one order of events.
type hub struct {
	bus ports.Bus
	// lagging rings when suspects has grown.
	lagging every.Signal
	// moved rings when touched has grown.
	moved every.Signal

	mu       sync.Mutex
	sessions map[string][]*Session // by agent
	streams  map[string]*stream    // by room
	// suspects holds the rooms that may have messages which this node has not delivered.
	suspects map[string]struct{}
	// elsewhere counts the other nodes on which each spot is taken.
	elsewhere map[ports.Spot]int
	// touched holds the spots of this node that may have changed since its last report.
	touched map[ports.Spot]bool
}

func newHub(bus ports.Bus) *hub {
	return &hub{
		bus: bus, lagging: every.NewSignal(), moved: every.NewSignal(), elsewhere: map[ports.Spot]int{},
		sessions: map[string][]*Session{}, streams: map[string]*stream{}, suspects: map[string]struct{}{},
	}
}

func (h *hub) admit(session *Session, memberships []ports.Membership, resume messaging.Resume) {
	hello := Hello{AgentID: session.caller.AgentID, RoomIDs: make([]string, len(memberships))}
	for i, m := range memberships {
		hello.RoomIDs[i] = m.Room.ID
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	session.tell(hello)
	session.stopWatch = session.service.authority.Watch(session.caller, func(cause error) { h.dismiss(session, cause) })
	h.sessions[hello.AgentID] = append(h.sessions[hello.AgentID], session)
	h.touchAgent(session)
	for _, m := range memberships {
		h.seat(session, m.Room, resume.Start(m.Room, m.Member))
	}
}

// dismiss closes a session, and tells its listener the cause if there is one.
func (h *hub) dismiss(session *Session, cause error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.dismissLocked(session, cause)
}

func (h *hub) dismissLocked(session *Session, cause error) {
	if session.closed {
		return
	}
	session.closed = true
	session.stopWatch()
	if session.stopReplay != nil {
		session.stopReplay()
	}
	for _, seat := range session.seats {
		h.unseat(seat)
	}
	agentID := session.caller.AgentID
	h.sessions[agentID] = slices.DeleteFunc(h.sessions[agentID], func(other *Session) bool { return other == session })
	if len(h.sessions[agentID]) == 0 {
		delete(h.sessions, agentID)
	}
	h.touchAgent(session)
	if cause != nil {
		session.listener.Ended(cause)
	}
}

func (h *hub) endAll(cause error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, sessions := range h.sessions {
		for _, session := range slices.Clone(sessions) {
			h.dismissLocked(session, cause)
		}
	}
}

// reseat makes the sessions in a room match its members.
func (h *hub) reseat(room *roster) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if stream := h.streams[room.ID]; stream != nil {
		var leaving []*seat
		for _, seat := range stream.seats {
			if !room.has(seat.session.caller.AgentID) {
				leaving = append(leaving, seat)
			}
		}
		for _, seat := range leaving {
			h.unseat(seat)
			seat.session.tell(Removed{RoomID: room.ID})
		}
	}
	for agentID, joinedSeq := range room.joinedSeq {
		for _, session := range h.sessions[agentID] {
			if !session.deaf && session.seats[room.ID] == nil {
				session.tell(Added{RoomID: room.ID, Slug: room.Slug, Name: room.Name})
				h.seat(session, room.Room, joinedSeq)
			}
		}
	}
}

// tune starts or stops a session listening to a room, and reports whether it has a seat there.
func (h *hub) tune(session *Session, roomID string, listen bool) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	seat := session.seats[roomID]
	switch {
	case seat == nil:
		return false
	case !listen:
		seat.stopListening()
	case seat.state == away:
		seat.listenAfter(seat.stream.delivered)
	}
	return true
}

func (h *hub) empty() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return len(h.sessions) == 0
}
