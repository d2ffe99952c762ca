package wsconn

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// stalled is a consumer that takes nothing.
type stalled struct {
	*Queue
	evicted atomic.Bool
}

func (*stalled) Ready()     {}
func (*stalled) Finished()  {}
func (s *stalled) Evicted() { s.evicted.Store(true) }

func stall(t *testing.T, budget *Budget, messages ...[]byte) *stalled {
	s := &stalled{}
	s.Queue = NewQueue(budget, s)
	s.Send(messages...)
	t.Cleanup(func() {
		s.Discard()
		awaitEnforcement()
	})
	return s
}

// awaitEnforcement passes time on synctest's clock.
func awaitEnforcement() {
	time.Sleep(2 * enforceInterval)
	synctest.Wait()
}

func TestBudgetEvictsThoseBehindTheLongest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budget := NewBudget(1 << 20)
		healthy := stall(t, budget, []byte("small"))
		oldest := stall(t, budget, make([]byte, 300<<10))
		older := stall(t, budget, make([]byte, 300<<10))
		newest := stall(t, budget, make([]byte, 600<<10))
		awaitEnforcement()
		assert.True(t, oldest.evicted.Load())
		assert.False(t, older.evicted.Load())
		assert.False(t, newest.evicted.Load())
		assert.False(t, healthy.evicted.Load())
	})
}

func TestBudgetCountsABroadcastOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budget, broadcast := NewBudget(2<<20), make([]byte, 1<<20)
		var listeners []*stalled
		for range 100 {
			listeners = append(listeners, stall(t, budget, broadcast))
		}
		awaitEnforcement()
		for _, listener := range listeners {
			require.False(t, listener.evicted.Load())
			listener.Advance(1)
		}
		awaitEnforcement()
		assert.Zero(t, budget.charged)
		assert.Empty(t, budget.behind)
	})
}

func TestAQueueTakesNothingAfterOverflowing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := stall(t, NewBudget(DefaultBudget), make([]byte, MaxUnsent-entrySize))
		require.False(t, s.evicted.Load())
		waited := make(chan error)
		go func() { waited <- s.Drained(context.Background()) }()
		synctest.Wait()

		s.Send([]byte("one too many"))
		s.Send([]byte("would follow a gap"))
		assert.True(t, s.evicted.Load())
		require.ErrorIs(t, <-waited, ErrClosed)
		batch, ok := s.Peek(1, 1)
		assert.Empty(t, batch)
		assert.False(t, ok)
	})
}
