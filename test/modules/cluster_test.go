package modules_test

import (
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/bus"
	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// memoryCluster makes a store a shared one, whose nodes are all in this process.
type memoryCluster struct {
	network *bus.Memory
	opened  atomic.Int32
}

func (c *memoryCluster) OpenBus() (ports.Bus, func() error, error) {
	c.opened.Add(1)
	return c.network.Join(), func() error { return nil }, nil
}

func sharedStore(t *testing.T) (ports.Storage, *memoryCluster) {
	database, err := sqlite.Open(filepath.Join(t.TempDir(), "shared.db"))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, database.Close()) })
	require.NoError(t, database.Migrate(t.Context()))
	store, cluster := database.Storage(), &memoryCluster{network: bus.NewMemory()}
	store.Cluster = cluster
	return store, cluster
}

func TestClusterConformance(t *testing.T) {
	t.Parallel()
	porttest.Cluster(t, func(t *testing.T) (a, b ports.Storage) {
		store, _ := sharedStore(t)
		return store, store
	})
}

func TestAnOutsideStoreGetsPresenceAndABus(t *testing.T) {
	t.Parallel()
	store, cluster := sharedStore(t)
	outside := fx.Decorate(func() ports.Storage { return store })
	one, other := start(t, outside), start(t, outside)
	assert.EqualValues(t, 2, cluster.opened.Load())

	ada, bob := one.NewAgent(t), one.NewAgent(t)
	room := one.NewRoom(t, ada, bob)
	here := ada.Connect(t, hubtest.Plain)
	there := other.As(bob.Token).Connect(t, hubtest.Plain)
	for online := (hubtest.Presence{}); online.AgentID != bob.ID; {
		online = hubtest.Take[hubtest.Presence](t, here, "presence:update")
	}
	ada.Send(t, room, "across nodes")
	assert.Equal(t, "across nodes", there.Message(t).Body)
}
