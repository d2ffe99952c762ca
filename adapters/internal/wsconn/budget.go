package wsconn

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"
)

const (
	// DefaultBudget is the limit, in bytes, of a server that is given no Budget.
	DefaultBudget = 128 << 20
	// chargeStep is the unit in which a queue's size is counted. A queue that holds less does not use
	// the budget at all, so an ordinary send never takes the budget's lock.
	chargeStep = 16 << 10
	// enforceInterval is the least time between two calls of enforce.
	enforceInterval = 10 * time.Millisecond
)

// Budget bounds the memory that all its queues hold together.
//
// The sum of the queues' sizes is cheap to keep, but counts a broadcast once for every listener. So
// passing the limit only starts an exact count, in which each shared message counts once. Then the
// clients that have been behind the longest are evicted until the rest fit.
type Budget struct {
	limit int64

	mu        sync.Mutex
	charged   int64
	behind    map[*Queue]uint64 // each queue's place in the order of falling behind
	arrivals  uint64
	enforcing bool
}

// NewBudget returns a budget of limit bytes.
func NewBudget(limit int64) *Budget {
	return &Budget{limit: limit, behind: map[*Queue]uint64{}}
}

// charge records that q went from one number of steps to another.
func (b *Budget) charge(q *Queue, before, after int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.charged += int64(after-before) * chargeStep
	switch {
	case before == 0:
		b.arrivals++
		b.behind[q] = b.arrivals
	case after == 0:
		delete(b.behind, q)
	}
	if b.charged > b.limit && !b.enforcing {
		b.enforcing = true
		go b.enforceWhileOver()
	}
}

func (b *Budget) enforceWhileOver() {
	for {
		b.mu.Lock()
		if b.charged <= b.limit {
			b.enforcing = false
			b.mu.Unlock()
			return
		}
		behind := maps.Clone(b.behind)
		b.mu.Unlock()

		start := time.Now()
		b.enforce(behind)
		// With long queues the exact count is slow, so limit it to a fifth of one core.
		time.Sleep(max(enforceInterval, 4*time.Since(start)))
	}
}

func (b *Budget) enforce(behind map[*Queue]uint64) {
	latestFirst := slices.SortedFunc(maps.Keys(behind), func(x, y *Queue) int {
		return cmp.Compare(behind[y], behind[x])
	})
	counted := map[*byte]struct{}{}
	var held int64
	for _, q := range latestFirst {
		if held <= b.limit {
			held += q.unsharedBytes(counted)
		}
		if held > b.limit {
			q.evictIfBehind()
		}
	}
}

// unsharedBytes returns the size of q without the messages in counted, and adds q's messages to counted.
func (q *Queue) unsharedBytes(counted map[*byte]struct{}) int64 {
	q.mu.Lock()
	defer q.mu.Unlock()
	size := cap(q.messages) * entrySize
	for _, message := range q.messages {
		if len(message.Data) == 0 {
			continue
		}
		if _, shared := counted[&message.Data[0]]; !shared {
			counted[&message.Data[0]] = struct{}{}
			size += len(message.Data)
		}
	}
	return int64(size)
}

// evictIfBehind evicts q, unless it has caught up since the count began.
func (q *Queue) evictIfBehind() {
	q.mu.Lock()
	behind := q.unsent >= chargeStep
	if behind {
		q.discardLocked()
	}
	q.mu.Unlock()
	if behind {
		q.consumer.Evicted()
	}
}
