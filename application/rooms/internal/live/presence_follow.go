package live

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/ports"
)

const (
	// followInterval bounds how late another node's report is when the bus says nothing.
	followInterval = 500 * time.Millisecond
	// deadAfter is how long a node may be seen not to report. Each node measures it by its own clock, so clocks may differ.
	deadAfter = 5 * heartbeat
)

// presenceFollower follows the other nodes' reports, and removes the nodes that have died.
type presenceFollower struct {
	*Service
	ownID string
	nodes map[string]*otherNode
}

type otherNode struct {
	version int64
	heardAt time.Time
	spots   map[ports.Spot]struct{}
}

// presenceChanges is what one round of reading has found.
type presenceChanges struct{ taken, left []ports.Spot }

func (m *presenceFollower) follow(ctx context.Context) error {
	var found presenceChanges
	dead, err := m.read(ctx, &found)
	// In this order, an agent that has moved between two nodes never goes offline.
	m.hub.countOnOtherNodes(found.taken, +1)
	m.hub.countOnOtherNodes(found.left, -1)
	for _, node := range dead {
		err = errors.Join(err, m.removeNode(ctx, node.ID, node.Version))
	}
	if err != nil { // while the database is unreachable, a missing report does not mean that a node is dead
		for _, known := range m.nodes {
			known.heardAt = time.Now()
		}
	}
	return err
}

func (m *presenceFollower) read(ctx context.Context, found *presenceChanges) (dead []ports.Node, err error) {
	asked := time.Now()
	nodes, err := m.store.Presence.Nodes(ctx)
	if err != nil {
		return nil, err
	}
	gone := maps.Clone(m.nodes)
	for _, node := range nodes {
		if node.ID == m.ownID {
			continue
		}
		delete(gone, node.ID)
		if known := m.nodes[node.ID]; known == nil || known.version != node.Version {
			if err := m.readNode(ctx, node, found); err != nil {
				return nil, err
			}
		} else if asked.Sub(known.heardAt) > deadAfter {
			dead = append(dead, node)
		}
	}
	for id, known := range gone {
		found.left = slices.AppendSeq(found.left, maps.Keys(known.spots))
		delete(m.nodes, id)
	}
	return dead, nil
}

func (m *presenceFollower) readNode(ctx context.Context, node ports.Node, found *presenceChanges) error {
	known := m.nodes[node.ID]
	if known == nil {
		known = &otherNode{spots: map[ports.Spot]struct{}{}}
	}
	changes, err := m.store.Presence.Since(ctx, node.ID, known.version)
	if err != nil {
		return err
	}
	if known.version < node.Base { // a whole report does not mention what was left
		for spot := range known.spots {
			if !changes[spot] {
				changes[spot] = false
			}
		}
	}
	for spot, taken := range changes {
		switch _, was := known.spots[spot]; {
		case taken && !was:
			known.spots[spot] = struct{}{}
			found.taken = append(found.taken, spot)
		case was && !taken:
			delete(known.spots, spot)
			found.left = append(found.left, spot)
		}
	}
	known.version, known.heardAt = node.Version, time.Now()
	m.nodes[node.ID] = known
	return nil
}
