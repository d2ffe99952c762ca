// Package batch is group commit: whatever is waiting while one commit runs
// shares the next one, so many callers pay for one disk flush and none waits on a timer.
package batch

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const maxSize = 512

// Queue commits items in the order they came, one batch at a time.
type Queue[T any] struct {
	commit func(items []T) error

	// replying is held while a batch's done functions run, which the next commit overlaps.
	replying sync.Mutex

	mu      sync.Mutex
	waiting []waiter[T]
	busy    bool
}

type waiter[T any] struct {
	item T
	done func(error)
	err  error
}

// NewQueue returns a queue whose commit stores all of its items or none. It may
// be given an item again, alone, after a batch with that item has failed.
func NewQueue[T any](commit func(items []T) error) *Queue[T] { return &Queue[T]{commit: commit} }

// Do returns once the item's batch has committed or failed.
func (q *Queue[T]) Do(item T) error {
	outcome := make(chan error, 1)
	// A caller that finds the queue idle commits by itself, which spares a quiet hub two goroutine switches.
	if q.enqueue(item, func(err error) { outcome <- err }) && q.commitNext() {
		go q.commitAll()
	}
	return <-outcome
}

// Add is Do without the wait. The items' done functions run one at a time and in order, so they must not block.
func (q *Queue[T]) Add(item T, done func(error)) {
	if q.enqueue(item, done) {
		go q.commitAll()
	}
}

// enqueue reports whether the queue was idle, in which case the caller must start committing.
func (q *Queue[T]) enqueue(item T, done func(error)) (wasIdle bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting = append(q.waiting, waiter[T]{item: item, done: done})
	wasIdle, q.busy = !q.busy, true
	return wasIdle
}

func (q *Queue[T]) commitAll() {
	for more := true; more; {
		more = q.commitNext()
	}
}

func (q *Queue[T]) commitNext() (more bool) {
	// On a busy CPU, callers that are ready to run would each miss this commit by a moment and need their own.
	runtime.Gosched()
	q.mu.Lock()
	size := min(len(q.waiting), maxSize)
	batch := q.waiting[:size]
	q.waiting = append([]waiter[T](nil), q.waiting[size:]...)
	q.mu.Unlock()

	q.commitOrSplit(batch)

	q.replying.Lock()
	q.mu.Lock()
	more = len(q.waiting) > 0
	q.busy = more
	q.mu.Unlock()
	if more {
		go q.replyAndUnlock(batch)
	} else {
		q.replyAndUnlock(batch)
	}
	return more
}

func (q *Queue[T]) replyAndUnlock(batch []waiter[T]) {
	defer q.replying.Unlock()
	for _, w := range batch {
		w.done(w.err)
	}
}

func (q *Queue[T]) commitOrSplit(batch []waiter[T]) {
	err := q.attempt(batch)
	// After an outage the batch may have committed, so only other failures are safe to repeat.
	split := err != nil && len(batch) > 1 && !fault.Is(err, fault.Unavailable)
	for i := range batch {
		if split {
			q.commitOrSplit(batch[i : i+1])
		} else {
			batch[i].err = err
		}
	}
}

func (q *Queue[T]) attempt(batch []waiter[T]) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic in a group commit: %v\n%s", cause, debug.Stack())
		}
	}()
	items := make([]T, len(batch))
	for i, w := range batch {
		items[i] = w.item
	}
	return q.commit(items)
}
