// Package bus carries hints between the nodes of a hub: within one process,
// through PostgreSQL, or through NATS. Each is a [ports.Bus].
package bus

import (
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/ports"
)

// Memory is one node's end of a bus within a process.
type Memory struct {
	subscribers subscribers
	network     *network
}

var _ ports.Bus = (*Memory)(nil)

type network struct {
	mu    sync.RWMutex
	nodes []*Memory
}

// NewMemory returns the bus of a single node. Its hints go nowhere until another node joins.
func NewMemory() *Memory {
	return new(network).join()
}

// Join returns the bus of one more node on the same network as m.
func (m *Memory) Join() *Memory {
	return m.network.join()
}

func (n *network) join() *Memory {
	n.mu.Lock()
	defer n.mu.Unlock()
	node := &Memory{network: n}
	n.nodes = append(slices.Clip(n.nodes), node)
	return node
}

func (m *Memory) Publish(topic string, position int64) {
	m.network.mu.RLock()
	nodes := m.network.nodes
	m.network.mu.RUnlock()
	for _, node := range nodes {
		if node != m {
			node.subscribers.notify(topic, position)
		}
	}
}

func (m *Memory) Subscribe(topic string, heard func(position int64)) (cancel func()) {
	return m.subscribers.add(topic, heard)
}
