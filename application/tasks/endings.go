package tasks

import (
	"context"
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/ports"
)

// endings wakes those who wait for a task to end. However many they are, a hint from another node costs one read.
type endings struct {
	store  ports.Tasks
	byTask every.Signals

	mu sync.Mutex
	// reading is set while a goroutine reads the tasks, and again while it must do so once more.
	reading, again bool
}

// recheck soon reads which of the awaited tasks have ended. It does not block.
func (e *endings) recheck() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.again = true; !e.reading {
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
		e.byTask.Ring(slices.DeleteFunc(ids, func(id string) bool { return open[id] })...)
	}
}

func (e *endings) next() (ids []string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.again {
		ids = e.byTask.Keys()
	}
	e.reading, e.again = len(ids) > 0, false
	return ids
}
