package every

import (
	"maps"
	"slices"
	"sync"
)

// Signals wakes those who wait for something, by its key. The zero value is ready to use.
type Signals struct {
	mu    sync.Mutex
	byKey map[string]map[Signal]struct{}
}

// Watch returns a signal that rings with the key, until stop is called.
func (s *Signals) Watch(key string) (signal Signal, stop func()) {
	signal = NewSignal()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byKey == nil {
		s.byKey = map[string]map[Signal]struct{}{}
	}
	if s.byKey[key] == nil {
		s.byKey[key] = map[Signal]struct{}{}
	}
	s.byKey[key][signal] = struct{}{}
	return signal, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if delete(s.byKey[key], signal); len(s.byKey[key]) == 0 {
			delete(s.byKey, key)
		}
	}
}

// Ring rings every signal that watches one of the keys.
func (s *Signals) Ring(keys ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, key := range keys {
		for signal := range s.byKey[key] {
			signal.Ring()
		}
	}
}

// Keys returns those that somebody watches.
func (s *Signals) Keys() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Collect(maps.Keys(s.byKey))
}
