package cluster_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

func TestNodesThatStartTogetherMakeOneHub(t *testing.T) {
	t.Parallel()
	hub := hubtest.New(t, hubtest.Postgres, "AGENTHUB_ADMIN_TOKEN=", publicURL)
	var nodes []*hubtest.Process
	for range 4 {
		nodes = append(nodes, hubtest.Spawn(t, hub.Command("serve")))
	}
	var addresses, tokens []string
	for _, node := range nodes {
		addresses = append(addresses, node.Await(t, regexp.MustCompile(`(?s)listening on (\S+).*makes another`))[1])
		if shown := regexp.MustCompile(`shown once\): (\S+)`).FindStringSubmatch(node.Stdout()); shown != nil {
			tokens = append(tokens, shown[1])
		}
	}
	require.Len(t, tokens, 1)
	for _, hub.URL = range addresses {
		assert.Len(t, hubtest.Read[[]hubtest.Agent](hub.As(tokens[0]).Get(t, "/api/v1/agents"), http.StatusOK), 1)
	}
	assert.Equal(t, 1, count(t, hub, "FROM signing_keys"))
}

func TestTheOthersTakeOverFromANodeThatGoes(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 3, notify, pgtest.Database(t))
	survivor, stopping, dying := c.nodes[0], c.nodes[1], c.nodes[2]
	ada, bob, eve := survivor.NewAgent(t), survivor.NewAgent(t), survivor.NewAgent(t)
	room := survivor.NewRoom(t, ada, bob, eve)
	watcher := ada.Connect(t, hubtest.Plain)
	nextPresence(t, watcher, room, ada, "online")
	stopping.As(bob.Token).Connect(t, hubtest.Plain)
	nextPresence(t, watcher, room, bob, "online")
	dying.As(eve.Token).Connect(t, hubtest.Plain)
	nextPresence(t, watcher, room, eve, "online")

	stopping.Stop(t)
	assert.Equal(t, 2, count(t, survivor, "FROM nodes"), "a stopping node signs off")
	crossing(t, func() { nextPresence(t, watcher, room, bob, "offline") })

	dying.As(eve.Token).Send(t, room, "last words")
	dying.Kill()
	crossing(t, func() { nextPresence(t, watcher, room, eve, "offline") })
	assert.False(t, isConnected(t, ada.Client, eve))
	assert.Equal(t, []string{"last words"}, hubtest.Read[hubtest.Messages](ada.Get(t, "/api/v1/search?q=words"), http.StatusOK).Bodies())
	assert.Contains(t, survivor.Run(t, "audit", "verify").Succeeded(), " 0 not sealed")
}

func TestALoneSQLiteNodeStoresNoPresence(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	room := hub.NewRoom(t, ada)
	nextPresence(t, ada.Connect(t, hubtest.Plain), room, ada, "online")
	assert.True(t, isConnected(t, ada.Client, ada))
	assert.Zero(t, count(t, hub, "FROM nodes"))
}

func TestARollingRestartLosesNothing(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 2, notify, pgtest.Database(t))
	w := newWorkload(t, c.nodes)
	stockClients := map[string]*hubtest.Process{}
	for i, transports := range []string{"websocket", "polling", "polling,websocket"} {
		stockClients[transports] = hubtest.Spawn(t, hubtest.Node(t, "testdata/listener.mjs",
			"HUB_URL="+c.nodes[i%2].URL, "TOKEN="+w.actors[i].Token, "TRANSPORTS="+transports))
	}
	w.start(t)
	for _, node := range c.nodes {
		for _, stock := range stockClients {
			stock.Await(t, regexp.MustCompile("\n"))
		}
		node.Stop(t)
		w.awaitProgress(t)
		node.Start(t)
		w.awaitProgress(t)
	}
	h := w.finish(t)

	for transports, stock := range stockClients {
		assert.Eventually(t, func() bool { return strings.Count(stock.Stdout(), "\n") >= len(h.acknowledged) }, hubtest.Patience, 25*time.Millisecond)
		for roomID, stored := range h.stored {
			var expected []string
			for _, message := range stored {
				expected = append(expected, fmt.Sprint(roomID, " ", message.Seq, " ", message.Body))
			}
			assert.Equal(t, expected, regexp.MustCompile(roomID+".*").FindAllString(stock.Stdout(), -1), transports)
		}
	}
}

func TestTheHealthCommandFollowsReadiness(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1, notify, pgtest.Database(t))
	hub := c.nodes[0]
	hub.Set("AGENTHUB_HOST=0.0.0.0") // as in the container
	hubtest.Eventually(t, "it reports a ready hub", func() bool { return hub.Run(t, "health").ExitCode == 0 })
	c.databases[0].all.refuse()
	hub.Run(t, "health").Failed()
	hub.Kill()
	assert.Contains(t, hub.Run(t, "health").Failed(), "no hub answers")
}
