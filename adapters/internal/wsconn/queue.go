package wsconn

import (
	"context"
	"errors"
	"sync"
)

const (
	// MaxUnsent is how many bytes may wait for one client before it is disconnected.
	MaxUnsent = 4 << 20
	// entrySize is what a queued Message takes besides its data.
	entrySize = 32
	// keptEntries is the largest array that an empty queue keeps for the next burst.
	keptEntries = 64
)

// ErrClosed means that the connection takes no more messages.
var ErrClosed = errors.New("the connection is closed")

// Message is one outgoing message. Data may be shared between queues and must not change.
type Message struct {
	Data   []byte
	Binary bool
}

// Consumer is the transport that empties a Queue. Its methods must not block.
type Consumer interface {
	// Ready says that messages wait. It is not repeated before Advance.
	Ready()
	// Finished says that a sealed queue has been emptied.
	Finished()
	// Evicted says that the client fell too far behind and its messages were dropped.
	Evicted()
}

// Queue holds one client's unsent messages, within MaxUnsent and a Budget.
// Once it has dropped a message it takes no other, so a client never sees a gap.
type Queue struct {
	budget   *Budget
	consumer Consumer

	mu        sync.Mutex
	messages  []Message
	unsent    int
	sealed    bool
	discarded bool
	caughtUp  chan struct{} // exists only while someone waits in Drained
}

// NewQueue returns an empty queue that is charged to budget.
func NewQueue(budget *Budget, consumer Consumer) *Queue {
	return &Queue{budget: budget, consumer: consumer}
}

// Send queues text messages without copying them. It never blocks.
func (q *Queue) Send(texts ...[]byte) {
	q.mu.Lock()
	if q.sealed {
		q.mu.Unlock()
		return
	}
	before := len(q.messages)
	for _, text := range texts {
		q.messages = append(q.messages, Message{Data: text})
	}
	q.checkLimitAndUnlock(before)
}

// Push is Send for messages of either kind. They stay next to each other.
func (q *Queue) Push(messages ...Message) {
	q.mu.Lock()
	if q.sealed {
		q.mu.Unlock()
		return
	}
	before := len(q.messages)
	q.messages = append(q.messages, messages...)
	q.checkLimitAndUnlock(before)
}

// checkLimitAndUnlock counts the messages from the index before onwards, and evicts the client if the queue is too large.
func (q *Queue) checkLimitAndUnlock(before int) {
	added := q.messages[before:]
	unsent := q.unsent + sizeOf(added)
	if unsent > MaxUnsent {
		q.discardLocked()
		q.mu.Unlock()
		q.consumer.Evicted()
		return
	}
	q.setUnsent(unsent)
	q.mu.Unlock()
	if before == 0 && len(added) > 0 {
		q.consumer.Ready()
	}
}

// Peek returns the oldest messages that fit both limits, and at least one if any waits.
// The result is valid until Advance. ok is false once the queue has been discarded.
func (q *Queue) Peek(maxCount, maxBytes int) (batch []Message, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	batch = q.messages[:min(maxCount, len(q.messages))]
	for i, message := range batch {
		if maxBytes -= len(message.Data); maxBytes < 0 && i > 0 {
			return batch[:i], true
		}
	}
	return batch, !q.discarded
}

// Advance removes the count oldest messages, which the consumer has sent.
func (q *Queue) Advance(count int) {
	q.mu.Lock()
	if q.discarded || count == 0 {
		q.mu.Unlock()
		return
	}
	q.setUnsent(q.unsent - sizeOf(q.messages[:count]))
	clear(q.messages[:count])
	if count < len(q.messages) {
		q.messages = q.messages[count:]
		q.mu.Unlock()
		q.consumer.Ready()
		return
	}
	if q.messages = q.messages[:0]; cap(q.messages) > keptEntries {
		q.messages = nil
	}
	finished := q.sealed
	q.mu.Unlock()
	if finished {
		q.consumer.Finished()
	}
}

// Drained waits until the queue is nearly empty. It returns ErrClosed once the queue is sealed.
func (q *Queue) Drained(ctx context.Context) error {
	for {
		q.mu.Lock()
		if q.sealed {
			q.mu.Unlock()
			return ErrClosed
		}
		if q.unsent < chargeStep {
			q.mu.Unlock()
			return nil
		}
		if q.caughtUp == nil {
			q.caughtUp = make(chan struct{})
		}
		caughtUp := q.caughtUp
		q.mu.Unlock()
		select {
		case <-caughtUp:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Seal refuses further messages and lets the consumer finish those that wait.
func (q *Queue) Seal() {
	q.mu.Lock()
	finished := !q.sealed && len(q.messages) == 0
	q.sealed = true
	q.releaseWaiters()
	q.mu.Unlock()
	if finished {
		q.consumer.Finished()
	}
}

// Discard refuses further messages and drops those that wait.
func (q *Queue) Discard() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.discardLocked()
}

func (q *Queue) discardLocked() {
	q.sealed, q.discarded, q.messages = true, true, nil
	q.setUnsent(0)
}

func (q *Queue) setUnsent(unsent int) {
	if before, after := q.unsent/chargeStep, unsent/chargeStep; before != after {
		q.budget.charge(q, before, after)
	}
	if q.unsent = unsent; unsent < chargeStep {
		q.releaseWaiters()
	}
}

func (q *Queue) releaseWaiters() {
	if q.caughtUp != nil {
		close(q.caughtUp)
		q.caughtUp = nil
	}
}

func sizeOf(messages []Message) int {
	size := len(messages) * entrySize
	for _, message := range messages {
		size += len(message.Data)
	}
	return size
}
