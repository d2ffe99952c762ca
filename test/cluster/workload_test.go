package cluster_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const (
	workloadAgents = 6
	workloadRooms  = 3
	sendPause      = 40 * time.Millisecond
)

// workload is agents that send and listen through the Go client, as behind a load balancer, and records what they see.
type workload struct {
	nodes  []*hubtest.Hub
	actors []hubtest.Actor
	rooms  []hubtest.Room

	stopping atomic.Bool
	senders  sync.WaitGroup
	turn     atomic.Int64

	mu          sync.Mutex
	history     history
	longestSend time.Duration
}

func newWorkload(t *testing.T, nodes []*hubtest.Hub) *workload {
	w := &workload{nodes: nodes, history: history{heard: map[string][]client.Message{}}}
	for range workloadAgents {
		w.actors = append(w.actors, nodes[0].NewAgent(t))
	}
	for range workloadRooms {
		w.rooms = append(w.rooms, nodes[0].NewRoom(t, w.actors...))
	}
	return w
}

func (w *workload) start(t *testing.T) {
	var listeners sync.WaitGroup
	t.Cleanup(func() {
		w.stopping.Store(true)
		w.senders.Wait()
		listeners.Wait()
	})
	for _, actor := range w.actors {
		hub := w.client(t, actor)
		w.locked(func() { w.history.heard[actor.Name] = nil })
		listeners.Go(func() {
			err := hub.Listen(t.Context(), client.ListenOptions{Unread: true}, func(m client.Message) error {
				w.locked(func() { w.history.heard[actor.Name] = append(w.history.heard[actor.Name], m) })
				return nil
			})
			assert.ErrorIs(t, err, context.Canceled, "a listener gave up")
		})
		w.senders.Go(func() { w.send(t, hub, actor.Name) })
	}
	batching := w.client(t, w.actors[0])
	w.senders.Go(func() { w.sendBatches(t, batching) })
	w.senders.Go(func() { w.sendPipelined(t, w.actors[1]) })
}

func (w *workload) client(t *testing.T, actor hubtest.Actor) *client.Client {
	transport := &http.Transport{DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, strings.TrimPrefix(w.anyNode().URL, "http://"))
	}}
	hub, err := client.New(w.nodes[0].URL, client.OAuth(actor.Credential.ClientID, actor.Credential.ClientSecret),
		client.WithHTTPClient(&http.Client{Transport: transport}))
	require.NoError(t, err)
	return hub
}

func (w *workload) anyNode() *hubtest.Hub { return w.nodes[int(w.turn.Add(1))%len(w.nodes)] }

func (w *workload) send(t *testing.T, hub *client.Client, name string) {
	for i := 0; !w.stopping.Load(); i++ {
		started := time.Now()
		sent, err := hub.Send(t.Context(), w.rooms[i%len(w.rooms)].ID, client.NewMessage{Body: fmt.Sprintf("%s/%d", name, i)})
		if err != nil {
			assert.ErrorIs(t, err, context.Canceled, "a sender gave up")
			return
		}
		w.locked(func() {
			w.history.acknowledged, w.longestSend = append(w.history.acknowledged, sent), max(w.longestSend, time.Since(started))
		})
		time.Sleep(sendPause)
	}
}

func (w *workload) locked(do func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	do()
}

func (w *workload) acknowledged() (count int) {
	w.locked(func() { count = len(w.history.acknowledged) })
	return count
}

func (w *workload) awaitProgress(t *testing.T) {
	t.Helper()
	goal := w.acknowledged() + 2*workloadAgents
	hubtest.Eventually(t, "more messages are acknowledged", func() bool { return w.acknowledged() >= goal })
}

// finish stops the senders, lets the listeners catch up, and checks the history.
func (w *workload) finish(t *testing.T) history {
	w.stopping.Store(true)
	w.senders.Wait()
	stored, total := w.readRooms(t)
	audited := w.readAudit(t)
	assert.Eventually(t, func() bool {
		behind := false
		w.locked(func() {
			for _, heard := range w.history.heard {
				behind = behind || len(heard) < total
			}
		})
		return !behind
	}, hubtest.Patience, 25*time.Millisecond, "the listeners catch up")
	w.mu.Lock()
	defer w.mu.Unlock()
	w.history.stored, w.history.audited = stored, audited
	findings := w.history.check()
	assert.Empty(t, findings[:min(len(findings), 20)], "of %d findings", len(findings))
	return w.history
}

func (w *workload) readRooms(t *testing.T) (stored map[string][]client.Message, total int) {
	stored, hub := map[string][]client.Message{}, w.client(t, w.actors[0])
	for _, room := range w.rooms {
		for after, more := int64(0), true; more; {
			page, err := hub.History(t.Context(), room.ID, client.HistoryQuery{After: &after, Limit: 100})
			require.NoError(t, err)
			require.NotEmpty(t, page.Messages)
			stored[room.ID], total = append(stored[room.ID], page.Messages...), total+len(page.Messages)
			after, more = page.Messages[len(page.Messages)-1].Seq, page.HasMore
		}
	}
	return stored, total
}

func (w *workload) readAudit(t *testing.T) map[string]int {
	w.nodes[0].Run(t, "audit", "verify").Succeeded()
	audited := map[string]int{}
	for line := range strings.Lines(w.nodes[0].Run(t, "audit", "export").Succeeded()) {
		var event client.AuditEvent
		require.NoError(t, json.Unmarshal([]byte(line), &event))
		if event.Action == "message.sent" {
			audited[event.Metadata["messageId"]]++
		}
	}
	return audited
}
