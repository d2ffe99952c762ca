package contract_test

import (
	"encoding/json"
	"net/http"
	"regexp"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

// sendUntilCutOff returns the messages that the hub acknowledged.
func sendUntilCutOff(socket *hubtest.Socket, room hubtest.Room) (acknowledged []hubtest.Sent) {
	for range 10_000 {
		var sent hubtest.Sent
		ack, err := socket.Try("message:send", `{"roomId":?,"body":"keep this"}`, room.ID)
		if err != nil || json.Unmarshal(ack, &sent) != nil || sent.Seq == 0 {
			break
		}
		acknowledged = append(acknowledged, sent)
	}
	return acknowledged
}

// interruptSenders calls interrupt amid concurrent senders, and returns every message that was acknowledged or delivered.
func interruptSenders(t *testing.T, agent hubtest.Actor, room hubtest.Room, interrupt func()) (promised []hubtest.Sent) {
	listener := agent.Connect(t, hubtest.Plain)
	var sockets []*hubtest.Socket
	for range 6 {
		sockets = append(sockets, agent.Connect(t, hubtest.SocketIO))
	}
	acknowledged := make(chan []hubtest.Sent, len(sockets))
	var senders sync.WaitGroup
	for _, socket := range sockets {
		senders.Go(func() { acknowledged <- sendUntilCutOff(socket, room) })
	}
	hubtest.Eventually(t, "messages flow", func() bool { return len(listener.Pending("message:new")) >= 50 })
	interrupt()
	senders.Wait()
	for range sockets {
		promised = append(promised, <-acknowledged...)
	}
	for _, event := range listener.Pending("message:new") {
		message := hubtest.Decode[hubtest.Message](t, event.Data)
		promised = append(promised, hubtest.Sent{MessageID: message.ID, Seq: message.Seq})
	}
	return promised
}

func keptWithoutGaps(t *testing.T, agent hubtest.Actor, room hubtest.Room, promised []hubtest.Sent) {
	t.Helper()
	history := agent.History(t, room)
	for i, message := range history {
		require.Equal(t, i+1, message.Seq)
	}
	for _, sent := range promised {
		require.LessOrEqual(t, sent.Seq, len(history), "a message was lost")
		require.Equal(t, sent.MessageID, history[sent.Seq-1].ID)
	}
	audited := ok[hubtest.Page[hubtest.AuditEvent]](agent.Get(t, "/api/v1/audit?action=message.sent&limit=1"))
	assert.Len(t, history, audited.Total, "a message and its audit event commit together")
	assert.Equal(t, len(history)+1, agent.Send(t, room, "and on").Seq)
}

func TestKillingTheHubLosesNoAcknowledgedMessage(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		agent := hub.NewAgent(t)
		room := hub.NewRoom(t, agent)
		retried := post(room.Path("/messages"), `{"body":"once","clientMessageId":"across-restarts"}`)
		agent.Do(t, retried).Is(http.StatusCreated)
		for _, stop := range []func(){hub.Kill, hub.Kill, func() { hub.Stop(t) }} {
			promised := interruptSenders(t, agent, room, stop)
			hub.Start(t)
			keptWithoutGaps(t, agent, room, promised)
		}
		agent.Do(t, retried).Is(http.StatusOK)
	})
}

func TestSIGTERMDrainsAndLetsClientsReconnect(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		agent := hub.NewAgent(t)
		plain, socketIO := agent.Connect(t, hubtest.Plain), agent.Connect(t, hubtest.SocketIO)
		await := longPoll(t, agent, "")
		hub.Stop(t)
		assert.Contains(t, []int{http.StatusOK, http.StatusServiceUnavailable}, await().Status, "a long poll is answered, not dropped")
		assert.NotEqual(t, 4401, plain.Ended(t).CloseCode)
		assert.False(t, socketIO.Ended(t).Disconnected, "after a DISCONNECT a stock client would stay away")
	})
}

func TestAStockClientMissesNothingAcrossRestarts(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob)
		ada.Send(t, room, "before it came")
		client := hubtest.Spawn(t, hubtest.Node(t, "testdata/reconnect.mjs", "HUB_URL="+hub.URL, "TOKEN="+bob.Token))
		client.Await(t, regexp.MustCompile("before it came"))

		hub.Restart(t)
		ada.Send(t, room, "after a kill")
		client.Await(t, regexp.MustCompile("after a kill"))
		hub.Stop(t)
		hub.Start(t)
		ada.Send(t, room, "after a stop")
		client.Await(t, regexp.MustCompile("after a stop\n"))
		assert.Equal(t, "1 before it came\n2 after a kill\n3 after a stop\n", client.Stdout())
	})
}

func TestAnUnreachableDatabaseIs503UntilItIsBack(t *testing.T) {
	t.Parallel()
	database := pgtest.Private(t)
	hub := hubtest.Start(t, hubtest.Postgres, "DATABASE_URL="+database.URL())
	agent := hub.NewAgent(t)
	room := hub.NewRoom(t, agent)
	unused := hub.As(hub.NewAPIToken(t, agent.Agent).Secret)
	socket := agent.Connect(t, hubtest.Plain)

	promised := interruptSenders(t, agent, room, database.Crash)
	hub.As("").Get(t, "/healthz").Is(http.StatusOK)
	for _, response := range []hubtest.Response{
		hub.As("").Get(t, "/readyz"), agent.Get(t, room.Path("/messages")), agent.Post(t, room.Path("/messages"), `{"body":"x"}`),
		unused.Post(t, "/api/v1/sessions", ""), unused.Get(t, "/rooms"), hub.TryGrant(t, agent.Credential),
	} {
		response.Fails(http.StatusServiceUnavailable, "SERVICE_UNAVAILABLE")
	}
	socket.Fails(t, "SERVICE_UNAVAILABLE", "message:send", `{"roomId":?,"body":"x"}`, room.ID)

	database.Restart(t)
	hubtest.Eventually(t, "the hub is ready", func() bool { return hub.As("").Get(t, "/readyz").Status == http.StatusOK })
	keptWithoutGaps(t, agent, room, promised)
	hears(t, socket, 1, len(agent.History(t, room)))
}
