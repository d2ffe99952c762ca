package growth_test

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const unreadPerRoom = 50

// crowd is two agents that share many rooms, in each of which the sender has left unread messages.
type crowd struct {
	hub            *hubtest.Hub
	sender, reader hubtest.Actor
	rooms          []hubtest.Room
}

func newCrowd(b *testing.B, store hubtest.Store, rooms int) crowd {
	hub := hubtest.Start(b, store, "AGENTHUB_LOG_LEVEL=warn")
	c := crowd{hub: hub, sender: hub.NewAgent(b), reader: hub.NewAgent(b)}
	for range rooms {
		c.rooms = append(c.rooms, hub.NewRoom(b, c.sender, c.reader))
	}
	var senders sync.WaitGroup
	for part := range slices.Chunk(c.rooms, rooms/50) {
		socket := hub.Grant(b, c.sender.Credential, "messages:write").Connect(b, hubtest.Plain)
		senders.Go(func() {
			for i := range unreadPerRoom * len(part) {
				_, err := socket.Try("message:send", `{"roomId":?,"body":"unread"}`, part[i%len(part)].ID)
				assert.NoError(b, err)
			}
		})
	}
	senders.Wait()
	time.Sleep(3 * time.Second) // for the search index and the audit chain to catch up
	return c
}

// BenchmarkInbox uses the Go client, since checking each response against the OpenAPI file would cost more than the hub does.
func BenchmarkInbox(b *testing.B) {
	for _, store := range []hubtest.Store{hubtest.SQLite, hubtest.Postgres} {
		for _, rooms := range []int{100, 1000} {
			b.Run(fmt.Sprintf("%s/%d rooms", store, rooms), func(b *testing.B) {
				c := newCrowd(b, store, rooms)
				b.Run("a page of 50", func(b *testing.B) { c.readInbox(b, c.reader, 50) })
				b.Run("the sender's empty inbox", func(b *testing.B) { c.readInbox(b, c.sender, 0) })
				b.Run("a send", c.send)
				b.Run("a send while the reader waits for mentions", func(b *testing.B) {
					ctx, cancel := context.WithCancel(b.Context())
					var waiting sync.WaitGroup
					defer waiting.Wait()
					defer cancel()
					reader := c.client(b, c.reader)
					waiting.Go(func() { _, _ = reader.Inbox(ctx, client.InboxQuery{OnlyMentions: true, Wait: time.Minute}) })
					time.Sleep(time.Second) // for the wait to begin
					c.send(b)
				})
			})
		}
	}
}

func (c crowd) client(b *testing.B, agent hubtest.Actor) *client.Client {
	hub, err := client.New(c.hub.URL, client.Bearer(agent.Token))
	require.NoError(b, err)
	return hub
}

// readInbox reports the first read apart, since it finds the node's index of the agent's rooms empty.
func (c crowd) readInbox(b *testing.B, agent hubtest.Actor, want int) {
	hub, began := c.client(b, agent), time.Now()
	page, err := hub.Inbox(b.Context(), client.InboxQuery{})
	first := time.Since(began)
	for b.Loop() {
		page, err = hub.Inbox(b.Context(), client.InboxQuery{})
	}
	require.NoError(b, err)
	require.Len(b, page.Messages, want)
	b.ReportMetric(first.Seconds()*1000, "first-ms")
	b.ReportMetric(float64(len(page.NextCursor)), "cursor-chars")
}

func (c crowd) send(b *testing.B) {
	hub, before := c.client(b, c.sender), c.hubSeconds(b)
	for i := 0; b.Loop(); i++ {
		_, err := hub.Send(b.Context(), c.rooms[i%len(c.rooms)].ID, client.NewMessage{Body: "for nobody"})
		require.NoError(b, err)
	}
	b.ReportMetric((c.hubSeconds(b)-before)*1e6/float64(b.N), "hub-cpu-µs/op")
}

func (c crowd) hubSeconds(b *testing.B) float64 {
	match := regexp.MustCompile(`(?m)^process_cpu_seconds_total (\S+)`).FindSubmatch(c.hub.Admin.Get(b, "/metrics").Body)
	require.NotNil(b, match)
	return hubtest.Decode[float64](b, match[1])
}
