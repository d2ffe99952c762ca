package sdk_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// TestEveryListenerGetsEachMessageOnceInOrder sends through cut connections and
// restarts. The seed picks the faults; set TEST_SEED to try others.
func TestEveryListenerGetsEachMessageOnceInOrder(t *testing.T) {
	seed, _ := strconv.ParseUint(os.Getenv("TEST_SEED"), 10, 64)
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		t.Logf("TEST_SEED=%d", seed)
		s := newStorm(t, hubtest.Start(t, store), seed)
		random := rand.New(rand.NewPCG(seed, 0))
		faults := slices.Concat(
			slices.Repeat([]func(){func() { s.cables[random.IntN(len(s.cables))].cut(false) }}, 24),
			slices.Repeat([]func(){func() { s.sockets[random.IntN(len(s.sockets))].reconnect(t) }}, 12),
			[]func(){
				func() { s.restart(t, s.hub.Kill) },
				func() { s.restart(t, s.hub.Kill) },
				func() { s.restart(t, func() { s.hub.Stop(t) }) },
				func() { s.joinedAt = addMember(t, s.hub, s.rooms[0], s.latecomer).ReadSeq },
			})
		random.Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })

		for _, fault := range faults {
			goal := s.acknowledged.Load() + 1 + random.Int64N(8)
			hubtest.Eventually(t, "the senders get on", func() bool { return s.acknowledged.Load() >= goal || s.calm.Load() })
			fault()
		}

		s.calm.Store(true)
		require.NoError(t, s.senders.Wait())
		s.check(t)
	})
}

// storm is a hub with senders that never pause, and listeners of each kind.
type storm struct {
	hub       *hubtest.Hub
	rooms     []hubtest.Room
	cables    []*cable
	listeners []*ears
	sockets   []*bareSocket

	latecomer hubtest.Actor
	late      *ears
	joinedAt  int

	senders      errgroup.Group
	calm         atomic.Bool
	acknowledged atomic.Int64
	// receipts holds what the hub told each sender.
	receipts [4][]client.Message
}

func newStorm(t *testing.T, hub *hubtest.Hub, seed uint64) *storm {
	t.Helper()
	s := &storm{hub: hub, latecomer: hub.NewAgent(t)}
	agents := []hubtest.Actor{hub.NewAgent(t), hub.NewAgent(t)}
	s.rooms = []hubtest.Room{hub.NewRoom(t, agents...), hub.NewRoom(t, agents...)}
	connect := func(agent hubtest.Actor) *client.Client {
		s.cables = append(s.cables, &cable{})
		return newClient(t, hub.URL, oauth(agent), s.cables[len(s.cables)-1].option())
	}
	for i, wire := range []hubtest.Wire{hubtest.Plain, hubtest.SocketIO} {
		s.listeners = append(s.listeners, listen(t, connect(agents[i]), client.ListenOptions{Unread: i == 0}))
		socket := &bareSocket{agent: agents[i], wire: wire, rooms: s.rooms, heard: map[string][]string{}}
		socket.reconnect(t)
		s.sockets = append(s.sockets, socket)
	}
	s.late = listen(t, connect(s.latecomer), client.ListenOptions{})
	for i := range s.receipts {
		sender := connect(agents[i%len(agents)])
		s.senders.Go(func() error { return s.send(t, sender, i, rand.New(rand.NewPCG(seed, uint64(i+1)))) })
	}
	return s
}

func (s *storm) send(t *testing.T, sender *client.Client, index int, random *rand.Rand) error {
	defer s.calm.Store(true)
	for count := 0; !s.calm.Load(); count++ {
		text := fmt.Sprintf("%d-%d", index, count)
		room := s.rooms[random.IntN(len(s.rooms))]
		// Some messages are sent twice, as by a process that forgot that it had.
		for range 1 + random.IntN(5)/4 {
			receipt, err := sender.Send(t.Context(), room.ID, client.NewMessage{Body: text, ClientMessageID: text})
			if err != nil {
				return err
			}
			s.receipts[index] = append(s.receipts[index], receipt)
		}
		s.acknowledged.Add(1)
	}
	return nil
}

func (s *storm) restart(t *testing.T, end func()) {
	t.Helper()
	end()
	s.hub.Start(t)
	for _, socket := range s.sockets {
		socket.reconnect(t)
	}
}

func (s *storm) check(t *testing.T) {
	t.Helper()
	histories, stored := map[string][]hubtest.Message{}, 0
	for _, room := range s.rooms {
		s.hub.Admin.Send(t, room, "the end")
		histories[room.ID] = s.hub.Admin.History(t, room)
		stored += len(histories[room.ID]) - 1
		for i, message := range histories[room.ID] {
			require.Equal(t, i+1, message.Seq)
		}
		for _, listener := range s.listeners {
			listener.expect(t, room, bodiesOf(histories[room.ID])...)
		}
		for _, socket := range s.sockets {
			socket.expect(t, room, bodiesOf(histories[room.ID]))
		}
	}
	s.late.expect(t, s.rooms[0], bodiesOf(histories[s.rooms[0].ID][s.joinedAt:])...)

	t.Logf("%d messages", stored)
	require.Equal(t, int(s.acknowledged.Load()), stored, "each message is stored once")
	for _, receipt := range slices.Concat(s.receipts[:]...) {
		kept := histories[receipt.RoomID][receipt.Seq-1]
		require.Equal(t, []string{receipt.ID, receipt.Body}, []string{kept.ID, kept.Body})
	}
}

// bareSocket relies on the hub's resume alone. The Go client repairs gaps and
// drops repeats, so it would hide a fault of the hub's.
type bareSocket struct {
	agent  hubtest.Actor
	wire   hubtest.Wire
	rooms  []hubtest.Room
	socket *hubtest.Socket
	heard  map[string][]string
}

func (b *bareSocket) take(t *testing.T) {
	t.Helper()
	message := b.socket.Message(t)
	b.heard[message.RoomID] = append(b.heard[message.RoomID], message.Body)
	require.Equal(t, len(b.heard[message.RoomID]), message.Seq, "a gap or a repeat on %s", b.wire)
}

func (b *bareSocket) reconnect(t *testing.T) {
	t.Helper()
	if b.socket != nil {
		for range b.socket.Pending("message:new") {
			b.take(t)
		}
		b.socket.Close()
	}
	var positions []string
	for _, room := range b.rooms {
		positions = append(positions, fmt.Sprintf("%s:%d", room.ID, len(b.heard[room.ID])))
	}
	b.socket = b.agent.Connect(t, b.wire, "resume", strings.Join(positions, ","))
}

func (b *bareSocket) expect(t *testing.T, room hubtest.Room, bodies []string) {
	t.Helper()
	for len(b.heard[room.ID]) < len(bodies) {
		b.take(t)
	}
	require.Equal(t, bodies, b.heard[room.ID])
}
