package porttest

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Cluster checks a store that several nodes share. open returns two nodes' views of one new, empty store.
// Check the bus that the store opens, if any, with Bus as well.
func Cluster(t *testing.T, open func(t *testing.T) (a, b ports.Storage)) {
	t.Run("a node reads another's presence", func(t *testing.T) {
		a, b := open(t)
		taken := map[ports.Spot]bool{{AgentID: stamp.NewID()}: true}
		require.NoError(t, a.InTx(t.Context(), func(ctx context.Context) error { return a.Presence.Replace(ctx, "node-a", 1, taken) }))
		seen, err := b.Presence.Since(t.Context(), "node-a", 0)
		require.NoError(t, err)
		assert.Equal(t, taken, seen)
	})
	t.Run("a bus reaches the other node", func(t *testing.T) {
		a, b := open(t)
		from, to := openBus(t, a), openBus(t, b)
		if from == nil {
			assert.Nil(t, to, "either every node has a bus, or none")
			return
		}
		var heard atomic.Int64
		defer to.Subscribe("topic", func(position int64) { heard.Store(position) })()
		assert.Eventually(t, func() bool {
			from.Publish("topic", 7) // a hint may be lost while the bus connects
			return heard.Load() == 7
		}, time.Minute, 20*time.Millisecond)
	})
}

func openBus(t *testing.T, store ports.Storage) ports.Bus {
	require.NotNil(t, store.Cluster)
	bus, closeBus, err := store.Cluster.OpenBus()
	require.NoError(t, err)
	if bus != nil {
		t.Cleanup(func() { assert.NoError(t, closeBus()) })
	}
	return bus
}
