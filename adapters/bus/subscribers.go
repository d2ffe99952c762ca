package bus

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
)

// missed is the position which says that hints may have been lost.
const missed = 0

// subscribers is who listens to what on one node.
type subscribers struct {
	mu sync.RWMutex
	// byTopic's slices are never changed in place, so they are read unlocked.
	byTopic map[string][]*subscriber
}

type subscriber struct {
	heard     func(position int64)
	cancelled atomic.Bool
}

func (s *subscribers) add(topic string, heard func(position int64)) (cancel func()) {
	added := &subscriber{heard: heard}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byTopic == nil {
		s.byTopic = map[string][]*subscriber{}
	}
	s.byTopic[topic] = append(slices.Clip(s.byTopic[topic]), added)
	return func() { s.remove(topic, added) }
}

func (s *subscribers) remove(topic string, removed *subscriber) {
	removed.cancelled.Store(true)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.byTopic[topic] = slices.DeleteFunc(slices.Clone(s.byTopic[topic]), func(other *subscriber) bool { return other == removed })
	if len(s.byTopic[topic]) == 0 {
		delete(s.byTopic, topic)
	}
}

func (s *subscribers) of(topic string) []*subscriber {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.byTopic[topic]
}

func (s *subscribers) topics() []string {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.Collect(maps.Keys(s.byTopic))
}

func (s *subscribers) notify(topic string, position int64) {
	for _, listener := range s.of(topic) {
		if !listener.cancelled.Load() {
			listener.heard(position)
		}
	}
}

func (s *subscribers) notifyAllMissed() {
	for _, topic := range s.topics() {
		s.notify(topic, missed)
	}
}
