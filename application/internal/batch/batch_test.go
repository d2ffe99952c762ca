package batch_test

import (
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/domain/fault"
)

// submit holds up the commit of item 0 while items 1 to 3 arrive, and returns every attempted batch and each item's outcome.
func submit(t *testing.T, outcome func(items []int) error) (attempts [][]int, outcomes [4]error) {
	synctest.Test(t, func(*testing.T) {
		release := make(chan struct{})
		queue := batch.NewQueue(func(items []int) error {
			<-release
			attempts = append(attempts, items)
			return outcome(items)
		})
		var callers sync.WaitGroup
		for item := range outcomes {
			callers.Go(func() { outcomes[item] = queue.Do(item) })
			synctest.Wait()
		}
		close(release)
		callers.Wait()
	})
	return attempts, outcomes
}

func TestWhatWaitsSharesTheNextCommit(t *testing.T) {
	attempts, outcomes := submit(t, func([]int) error { return nil })
	assert.Equal(t, [][]int{{0}, {1, 2, 3}}, attempts)
	assert.NoError(t, errors.Join(outcomes[:]...))
}

func TestABadItemFailsAlone(t *testing.T) {
	_, outcomes := submit(t, func(items []int) error {
		if slices.Contains(items, 2) {
			panic("bad item")
		}
		return nil
	})
	require.ErrorContains(t, outcomes[2], "bad item")
	assert.NoError(t, errors.Join(outcomes[0], outcomes[1], outcomes[3]))
}

func TestABatchThatMayHaveCommittedIsNotRepeated(t *testing.T) {
	attempts, outcomes := submit(t, func([]int) error { return fault.ErrUnavailable })
	assert.Equal(t, [][]int{{0}, {1, 2, 3}}, attempts)
	assert.ErrorIs(t, outcomes[3], fault.ErrUnavailable)
}
