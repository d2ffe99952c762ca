package live

import (
	"slices"

	"github.com/agenthub-go/agenthub/ports"
)

// HasSocket reports whether the agent has a socket on any node.
func (h *Hub) HasSocket(agentID string) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	spot := ports.Spot{AgentID: agentID}
	return h.takenHere(spot) || h.onOtherNodes[spot] > 0
}

func (h *Hub) takenHere(spot ports.Spot) bool {
	if spot.RoomID == "" {
		return slices.ContainsFunc(h.sessions[spot.AgentID], func(session *Session) bool { return session.visibility == visible })
	}
	s := h.streams[spot.RoomID]
	return s != nil && s.present[spot.AgentID] > 0
}

// count announces an agent's first listening session in the cluster, and its last.
func (s *subscription) count(change int) {
	if s.session.visibility == hidden {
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
	h.markChanged(spot)
	if h.onOtherNodes[spot] == 0 {
		h.announce(s.stream, Presence{RoomID: spot.RoomID, AgentID: agentID, Online: change > 0})
	}
}

// countOnOtherNodes is count for spots that another node has taken or left.
func (h *Hub) countOnOtherNodes(spots []ports.Spot, change int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, spot := range spots {
		before := h.onOtherNodes[spot]
		if h.onOtherNodes[spot] += change; h.onOtherNodes[spot] == 0 {
			delete(h.onOtherNodes, spot)
		}
		if s := h.streams[spot.RoomID]; s != nil && (before == 0 || before+change == 0) && !h.takenHere(spot) {
			h.announce(s, Presence{RoomID: spot.RoomID, AgentID: spot.AgentID, Online: change > 0})
		}
	}
}

// markChanged notes a spot that the other nodes should hear about.
func (h *Hub) markChanged(spot ports.Spot) {
	if h.changedSpots != nil {
		h.changedSpots[spot] = true
		h.reportWake.Ring()
	}
}

func (h *Hub) markAgentChanged(session *Session) {
	if session.visibility == visible {
		h.markChanged(ports.Spot{AgentID: session.caller.AgentID})
	}
}

// takeChanged returns whether each spot changed since the last report is taken.
func (h *Hub) takeChanged() map[ports.Spot]bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	spots := h.changedSpots
	h.changedSpots = map[ports.Spot]bool{}
	for spot := range spots {
		spots[spot] = h.takenHere(spot)
	}
	return spots
}

// takeAll returns every taken spot. Only from its first call are changes noted, so a node that never reports keeps none.
func (h *Hub) takeAll() map[ports.Spot]bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.changedSpots = map[ports.Spot]bool{}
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
