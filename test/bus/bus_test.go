// Package bus_test runs the bus adapters against real PostgreSQL and NATS servers.
package bus_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/bus"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

const (
	deadline = 30 * time.Second
	poll     = 2 * time.Millisecond
)

var quiet = slog.New(slog.DiscardHandler)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

type networkBus interface {
	ports.Bus
	Run(ctx context.Context)
}

// network is a kind of server and the adapter that uses it.
type network struct {
	serve func(t testing.TB) (url string)
	open  func(url string, logger *slog.Logger) (networkBus, error)
}

var networks = map[string]network{
	"postgres": {
		serve: pgtest.Database,
		open:  func(url string, logger *slog.Logger) (networkBus, error) { return bus.NewPostgres(url, logger) },
	},
	"nats": {
		serve: func(t testing.TB) string { return startNATS(t).ClientURL() },
		open:  func(url string, logger *slog.Logger) (networkBus, error) { return bus.NewNATS(url, "hub", logger) },
	},
}

func startNATS(t testing.TB) *server.Server {
	t.Helper()
	nats, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true})
	require.NoError(t, err)
	nats.Start()
	t.Cleanup(nats.Shutdown)
	require.True(t, nats.ReadyForConnections(deadline))
	return nats
}

func (n network) node(t *testing.T, url string, logger *slog.Logger) ports.Bus {
	t.Helper()
	node, err := n.open(url, logger)
	require.NoError(t, err)
	return run(t, node)
}

func run(t *testing.T, node networkBus) ports.Bus {
	t.Helper()
	var running sync.WaitGroup
	running.Go(func() { node.Run(t.Context()) })
	t.Cleanup(running.Wait)
	return node
}

// ear keeps the last position that a subscriber heard, and counts the gaps.
type ear struct {
	position, gaps atomic.Int64
	cancel         func()
}

func listen(node ports.Bus, topic string) *ear {
	e := &ear{}
	e.cancel = node.Subscribe(topic, func(position int64) {
		if position == 0 {
			e.gaps.Add(1)
		} else {
			e.position.Store(position)
		}
	})
	return e
}

// reach repeats a hint until it is heard.
func reach(t *testing.T, from ports.Bus, topic string, position int64, e *ear) {
	t.Helper()
	require.Eventually(t, func() bool {
		from.Publish(topic, position)
		return e.position.Load() == position
	}, deadline, poll)
}

func TestMemoryConforms(t *testing.T) {
	porttest.Bus(t, func(_ *testing.T, count int) []ports.Bus {
		first := bus.NewMemory()
		nodes := []ports.Bus{first}
		for len(nodes) < count {
			nodes = append(nodes, first.Join())
		}
		return nodes
	})
}

func TestNetworksConform(t *testing.T) {
	for name, network := range networks {
		t.Run(name, func(t *testing.T) {
			porttest.Bus(t, func(t *testing.T, count int) []ports.Bus {
				url := network.serve(t)
				nodes := make([]ports.Bus, count)
				for i := range nodes {
					nodes[i] = network.node(t, url, quiet)
				}
				return nodes
			})
		})
	}
}

func TestNATSSendsOnlySubscribedTopics(t *testing.T) {
	nats := startNATS(t)
	a, b := networks["nats"].node(t, nats.ClientURL(), quiet), networks["nats"].node(t, nats.ClientURL(), quiet)
	room := listen(b, "room.1")
	reach(t, a, "room.1", 1, room)
	hub := sha256.Sum256([]byte("agenthub bus hub"))
	wanted := func(subject string) bool {
		return nats.GlobalAccount().SubscriptionInterest(fmt.Sprintf("agenthub.%x.%s", hub[:8], subject))
	}
	require.True(t, wanted("room/1"))
	require.False(t, wanted("room/2"))

	room.cancel()

	require.Eventually(t, func() bool { return !wanted("room/1") }, deadline, poll)
}

func TestHubsSharingNATSDoNotHearEachOther(t *testing.T) {
	url := startNATS(t).ClientURL()
	nodeOf := func(hub string) ports.Bus {
		node, err := bus.NewNATS(url, hub, quiet)
		require.NoError(t, err)
		return run(t, node)
	}
	theirNode := nodeOf("theirs")
	theirs := listen(theirNode, "notices")
	reach(t, nodeOf("theirs"), "notices", 1, theirs)

	reach(t, nodeOf("ours"), "notices", 99, listen(nodeOf("ours"), "notices"))
	reach(t, nodeOf("theirs"), "later", 1, listen(theirNode, "later"))

	require.Equal(t, int64(1), theirs.position.Load())
}
