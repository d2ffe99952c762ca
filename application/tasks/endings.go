package tasks

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/ports"
)

// endings wakes those who wait for a task to end. However many they are, a hint from another node costs one read.
type endings struct {
	store ports.Tasks

	mu      sync.Mutex
	waiters map[string]map[every.Signal]struct{}
	// reading is set while a goroutine reads the tasks, and again while it must do so once more.
	reading, again bool
}

func newEndings(store ports.Tasks) *endings {
	return &endings{store: store, waiters: map[string]map[every.Signal]struct{}{}}
}

func (e *endings) watch(taskID string) (ended every.Signal, stop func()) {
	ended = every.NewSignal()
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.waiters[taskID] == nil {
		e.waiters[taskID] = map[every.Signal]struct{}{}
	}
	e.waiters[taskID][ended] = struct{}{}
	return ended, func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		if delete(e.waiters[taskID], ended); len(e.waiters[taskID]) == 0 {
			delete(e.waiters, taskID)
		}
	}
}

func (e *endings) ring(taskIDs []string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, id := range taskIDs {
		for ended := range e.waiters[id] {
			ended.Ring()
		}
	}
}

// recheck soon reads which of the awaited tasks have ended. It does not block.
func (e *endings) recheck() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.again = len(e.waiters) > 0; e.again && !e.reading {
		e.reading = true
		go e.read()
	}
}

func (e *endings) read() {
	for ids := e.next(); len(ids) > 0; ids = e.next() {
		found, err := e.store.Summaries(context.Background(), ids)
		if err != nil {
			continue // the next tick tries again
		}
		open := map[string]bool{}
		for _, summary := range found {
			open[summary.ID] = summary.Status.Open()
		}
		e.ring(slices.DeleteFunc(ids, func(id string) bool { return open[id] }))
	}
}

func (e *endings) next() (ids []string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.again {
		ids = slices.Collect(maps.Keys(e.waiters))
	}
	e.reading, e.again = len(ids) > 0, false
	return ids
}
