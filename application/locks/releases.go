package locks

import (
	"sync"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/ports"
)

// releases tells those who wait for a lock, on any node, that it was released.
type releases struct {
	bus ports.Bus

	mu     sync.Mutex
	byLock map[string]map[every.Signal]struct{}
}

func newReleases(bus ports.Bus) *releases {
	return &releases{bus: bus, byLock: map[string]map[every.Signal]struct{}{}}
}

func releaseTopic(lockID string) string { return "lock." + lockID }

func (r *releases) watch(lockID string) (released every.Signal, stop func()) {
	released = every.NewSignal()
	unsubscribe := r.bus.Subscribe(releaseTopic(lockID), func(int64) { released.Ring() })
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.byLock[lockID] == nil {
		r.byLock[lockID] = map[every.Signal]struct{}{}
	}
	r.byLock[lockID][released] = struct{}{}
	return released, func() {
		unsubscribe()
		r.mu.Lock()
		defer r.mu.Unlock()
		if delete(r.byLock[lockID], released); len(r.byLock[lockID]) == 0 {
			delete(r.byLock, lockID)
		}
	}
}

func (r *releases) announce(lockID string) {
	r.bus.Publish(releaseTopic(lockID), 1)
	r.mu.Lock()
	defer r.mu.Unlock()
	for released := range r.byLock[lockID] {
		released.Ring()
	}
}
