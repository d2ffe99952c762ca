package rooms

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/ports"
)

const (
	// mirrorInterval bounds how late another node's report is when the bus says nothing.
	mirrorInterval = 500 * time.Millisecond
	// deadAfter is how long a node may be seen not to report. Each node measures it by its own clock, so clocks may differ.
	deadAfter = 5 * heartbeat
)

// mirror follows the other nodes' reports, and removes the nodes that have died.
type mirror struct {
	*Service
	ownID string
	nodes map[string]*mirrored
}

type mirrored struct {
	version int64
	heardAt time.Time
	spots   map[ports.Spot]struct{}
}

// movement is what a round has found.
type movement struct{ taken, left []ports.Spot }

func (m *mirror) follow(ctx context.Context) error {
	var moved movement
	dead, err := m.read(ctx, &moved)
	// In this order, an agent that has moved between two nodes never goes offline.
	m.hub.countElsewhere(moved.taken, +1)
	m.hub.countElsewhere(moved.left, -1)
	for _, node := range dead {
		err = errors.Join(err, m.removeNode(ctx, node.ID, node.Version))
	}
	if err != nil { // while the database is away, silence says nothing about a node
		for _, known := range m.nodes {
			known.heardAt = time.Now()
		}
	}
	return err
}

func (m *mirror) read(ctx context.Context, moved *movement) (dead []ports.Node, err error) {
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
			if err := m.readNode(ctx, node, moved); err != nil {
				return nil, err
			}
		} else if asked.Sub(known.heardAt) > deadAfter {
			dead = append(dead, node)
		}
	}
	for id, known := range gone {
		moved.left = slices.AppendSeq(moved.left, maps.Keys(known.spots))
		delete(m.nodes, id)
	}
	return dead, nil
}

func (m *mirror) readNode(ctx context.Context, node ports.Node, moved *movement) error {
	known := m.nodes[node.ID]
	if known == nil {
		known = &mirrored{spots: map[ports.Spot]struct{}{}}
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
			moved.taken = append(moved.taken, spot)
		case was && !taken:
			delete(known.spots, spot)
			moved.left = append(moved.left, spot)
		}
	}
	known.version, known.heardAt = node.Version, time.Now()
	m.nodes[node.ID] = known
	return nil
}
