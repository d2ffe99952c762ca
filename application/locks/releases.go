package locks

import (
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/ports"
)

// releases tells those who wait for a lock, on any node, that it was released.
type releases struct {
	bus    ports.Bus
	byLock every.Signals
}

func releaseTopic(lockID string) string { return "lock." + lockID }

func (r *releases) watch(lockID string) (released every.Signal, stop func()) {
	released, stopWatching := r.byLock.Watch(lockID)
	unsubscribe := r.bus.Subscribe(releaseTopic(lockID), func(int64) { released.Ring() })
	return released, func() {
		unsubscribe()
		stopWatching()
	}
}

func (r *releases) announce(lockID string) {
	r.bus.Publish(releaseTopic(lockID), 1)
	r.byLock.Ring(lockID)
}
