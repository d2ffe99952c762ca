// Package cluster_test runs several real hubs on one PostgreSQL, and breaks their parts.
package cluster_test

import (
	"net"
	"net/http"
	"os"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

type busKind string

const (
	notify busKind = "notify"
	nats   busKind = "nats"
)

func eachBus(t *testing.T, test func(t *testing.T, bus busKind)) {
	t.Parallel()
	for _, bus := range []busKind{notify, nats} {
		t.Run(string(bus), func(t *testing.T) {
			t.Parallel()
			test(t, bus)
		})
	}
}

// cluster is some nodes, each with its own link to the database and to NATS.
type cluster struct {
	nodes     []*hubtest.Hub
	databases []*link
	natsLinks []*link
	nats      *server.Server
	natsPort  int
}

func startCluster(t *testing.T, size int, bus busKind, databaseURL string, settings ...string) *cluster {
	t.Helper()
	c := &cluster{natsPort: server.RANDOM_PORT}
	if bus == nats {
		c.startNATS(t)
	}
	for i := range size {
		c.databases = append(c.databases, newLink(t, databaseURL))
		own := append([]string{"DATABASE_URL=" + c.databases[i].url, publicURL, "AGENTHUB_LOG_LEVEL=warn"}, settings...)
		if bus == nats {
			c.natsLinks = append(c.natsLinks, newLink(t, c.nats.ClientURL()))
			own = append(own, "NATS_URL="+c.natsLinks[i].url)
		}
		c.nodes = append(c.nodes, hubtest.Start(t, hubtest.Postgres, own...))
	}
	return c
}

func (c *cluster) startNATS(t *testing.T) {
	t.Helper()
	var err error
	c.nats, err = server.NewServer(&server.Options{Host: "127.0.0.1", Port: c.natsPort, NoSigs: true})
	require.NoError(t, err)
	c.nats.Start()
	t.Cleanup(c.nats.Shutdown)
	require.True(t, c.nats.ReadyForConnections(hubtest.Patience))
	c.natsPort = c.nats.Addr().(*net.TCPAddr).Port
}

// killBus takes the bus from every node, and leaves them the database.
func (c *cluster) killBus(t *testing.T) (repair func()) {
	if c.nats != nil {
		c.nats.Shutdown()
		c.nats.WaitForShutdown()
		return func() { c.startNATS(t) }
	}
	for _, database := range c.databases {
		database.listening.refuse()
	}
	return func() {
		for _, database := range c.databases {
			database.listening.open()
		}
	}
}

// cutBus silences one node's bus without closing its connection.
func (c *cluster) cutBus(node int) (repair func()) {
	cut := &c.databases[node].listening
	if c.nats != nil {
		cut = &c.natsLinks[node].all
	}
	cut.freeze()
	return cut.open
}

func get(path string) hubtest.Request { return hubtest.Request{Method: http.MethodGet, Path: path} }

func awaitStatus(t *testing.T, caller hubtest.Client, path string, status int) {
	t.Helper()
	hubtest.Eventually(t, path+" answers "+http.StatusText(status), func() bool { return caller.Get(t, path).Status == status })
}
