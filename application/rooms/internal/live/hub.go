package live

import (
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// Hub knows who on this node listens to which room. One lock guards it all:
// nothing done under it waits, and each listener then sees one order of events.
type Hub struct {
	bus ports.Bus
	// catchUpWake is signalled when a room is added to roomsToCatchUp.
	catchUpWake every.Signal
	// reportWake is signalled when a spot is added to changedSpots.
	reportWake every.Signal

	mu       sync.Mutex
	sessions map[string][]*Session // by agent
	streams  map[string]*stream    // by room
	// roomsToCatchUp holds the rooms that may have messages which this node has not delivered.
	roomsToCatchUp map[string]struct{}
	// onOtherNodes counts the other nodes on which each spot is taken.
	onOtherNodes map[ports.Spot]int
	// changedSpots holds the spots of this node that may have changed since its last report.
	changedSpots map[ports.Spot]bool
}

// NewHub returns a hub without sessions.
func NewHub(bus ports.Bus) *Hub {
	return &Hub{
		bus: bus, catchUpWake: every.NewSignal(), reportWake: every.NewSignal(), onOtherNodes: map[ports.Spot]int{},
		sessions: map[string][]*Session{}, streams: map[string]*stream{}, roomsToCatchUp: map[string]struct{}{},
	}
}

func (h *Hub) addSession(session *Session, memberships []ports.Membership, resume messaging.Resume) {
	hello := Hello{AgentID: session.caller.AgentID, RoomIDs: make([]string, len(memberships)), Heads: map[string]int64{}}
	for i, m := range memberships {
		hello.RoomIDs[i], hello.Heads[m.Room.ID] = m.Room.ID, m.Room.LastSeq
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	session.send(hello)
	session.stopWatch = session.service.authority.Watch(session.caller, func(cause error) { h.closeSession(session, cause) })
	h.sessions[hello.AgentID] = append(h.sessions[hello.AgentID], session)
	h.markAgentChanged(session)
	for _, m := range memberships {
		h.subscribe(session, m.Room, resume.Start(m.Room, m.Member))
	}
}

// closeSession closes a session, and tells its listener the cause if there is one.
func (h *Hub) closeSession(session *Session, cause error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.closeSessionLocked(session, cause)
}

func (h *Hub) closeSessionLocked(session *Session, cause error) {
	if session.closed {
		return
	}
	session.closed = true
	session.stopWatch()
	if session.stopReplay != nil {
		session.stopReplay()
	}
	for _, sub := range session.subscriptions {
		h.unsubscribe(sub)
	}
	agentID := session.caller.AgentID
	h.sessions[agentID] = slices.DeleteFunc(h.sessions[agentID], func(other *Session) bool { return other == session })
	if len(h.sessions[agentID]) == 0 {
		delete(h.sessions, agentID)
	}
	h.markAgentChanged(session)
	if session.visibility == visible {
		session.service.authority.NoteSocketClosed(agentID)
	}
	if cause != nil {
		session.listener.Ended(cause)
	}
}

func (h *Hub) endAll(cause error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, sessions := range h.sessions {
		for _, session := range slices.Clone(sessions) {
			h.closeSessionLocked(session, cause)
		}
	}
}

// applyMembers makes the sessions in a room match its members.
func (h *Hub) applyMembers(room *roster.Roster) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if stream := h.streams[room.ID]; stream != nil {
		var leaving []*subscription
		for _, sub := range stream.subscriptions {
			if !room.Has(sub.session.caller.AgentID) {
				leaving = append(leaving, sub)
			}
		}
		for _, sub := range leaving {
			h.unsubscribe(sub)
			sub.session.send(Removed{RoomID: room.ID})
		}
	}
	for agentID, joinedSeq := range room.JoinedSeq {
		for _, session := range h.sessions[agentID] {
			if !session.cannotRead && session.subscriptions[room.ID] == nil && session.caller.Reaches(room.ID) {
				session.send(Added{RoomID: room.ID, Slug: room.Slug, Name: room.Name})
				h.subscribe(session, room.Room, joinedSeq)
			}
		}
	}
}

// setListening starts or stops a session listening to a room, and reports whether it has a subscription there.
func (h *Hub) setListening(session *Session, roomID string, listen bool) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	sub := session.subscriptions[roomID]
	switch {
	case sub == nil:
		return false
	case !listen:
		sub.stopListening()
	case sub.state == notListening:
		sub.listenAfter(sub.stream.delivered)
	}
	return true
}

func (h *Hub) empty() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return len(h.sessions) == 0
}
