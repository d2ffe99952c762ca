package rooms

import (
	"slices"

	"github.com/agenthub-go/agenthub/ports"
)

// online reports whether the agent has a socket on any node.
func (h *hub) online(agentID string) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	spot := ports.Spot{AgentID: agentID}
	return h.takenHere(spot) || h.elsewhere[spot] > 0
}

func (h *hub) takenHere(spot ports.Spot) bool {
	if spot.RoomID == "" {
		return slices.ContainsFunc(h.sessions[spot.AgentID], func(session *Session) bool { return session.visibility == seen })
	}
	s := h.streams[spot.RoomID]
	return s != nil && s.present[spot.AgentID] > 0
}

// count announces an agent's first listening session in the cluster, and its last.
func (s *seat) count(change int) {
	if s.session.visibility == unseen {
		return
	}
	agentID, present := s.session.caller.AgentID, s.stream.present
	before := present[agentID]
	if present[agentID] += change; present[agentID] == 0 {
		delete(present, agentID)
	}
	if before != 0 && before+change != 0 {
		return
	}
	h, spot := s.session.service.hub, ports.Spot{RoomID: s.stream.roomID, AgentID: agentID}
	h.touch(spot)
	if h.elsewhere[spot] == 0 {
		s.stream.announce(Presence{RoomID: spot.RoomID, AgentID: agentID, Online: change > 0})
	}
}

// countElsewhere is count for spots that another node has taken or left.
func (h *hub) countElsewhere(spots []ports.Spot, change int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, spot := range spots {
		before := h.elsewhere[spot]
		if h.elsewhere[spot] += change; h.elsewhere[spot] == 0 {
			delete(h.elsewhere, spot)
		}
		if s := h.streams[spot.RoomID]; s != nil && (before == 0 || before+change == 0) && !h.takenHere(spot) {
			s.announce(Presence{RoomID: spot.RoomID, AgentID: spot.AgentID, Online: change > 0})
		}
	}
}

func (s *stream) announce(presence Presence) {
	news := broadcast{updates: []Update{presence}}
	for _, seat := range s.seats {
		if seat.state != away && seat.session.visibility == seen {
			seat.session.listener.Send(news.frames(seat.session.format)...)
		}
	}
}

// touch notes a spot that the other nodes should hear about.
func (h *hub) touch(spot ports.Spot) {
	if h.touched != nil {
		h.touched[spot] = true
		h.moved.Ring()
	}
}

func (h *hub) touchAgent(session *Session) {
	if session.visibility == seen {
		h.touch(ports.Spot{AgentID: session.caller.AgentID})
	}
}

// takeTouched returns whether each spot touched since the last report is taken.
func (h *hub) takeTouched() map[ports.Spot]bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	spots := h.touched
	h.touched = map[ports.Spot]bool{}
	for spot := range spots {
		spots[spot] = h.takenHere(spot)
	}
	return spots
}

// takeAll returns every taken spot. Only from its first call are touches noted, so a node that never reports keeps none.
func (h *hub) takeAll() map[ports.Spot]bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.touched = map[ports.Spot]bool{}
	spots := map[ports.Spot]bool{}
	for agentID := range h.sessions {
		if spot := (ports.Spot{AgentID: agentID}); h.takenHere(spot) {
			spots[spot] = true
		}
	}
	for roomID, s := range h.streams {
		for agentID := range s.present {
			spots[ports.Spot{RoomID: roomID, AgentID: agentID}] = true
		}
	}
	return spots
}
