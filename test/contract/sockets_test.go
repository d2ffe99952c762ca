package contract_test

import (
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestWhereASocketsTokenMayCome(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		apiToken := hub.NewAPIToken(t, agent.Agent).Secret
		session := hub.Login(t, apiToken).Token
		inQuery := func(token string) hubtest.Handshake { return hubtest.Handshake{Query: hubtest.Query("token", token)} }
		inAuth := func(token string) hubtest.Handshake {
			return hubtest.Handshake{Auth: hubtest.JSON(`{"token":?}`, token)}
		}
		inHeader := func(token string) hubtest.Handshake {
			return hubtest.Handshake{Header: http.Header{"Authorization": {"bearer " + token}}}
		}
		for wire, handshakes := range map[hubtest.Wire][]hubtest.Handshake{
			hubtest.Plain:    {inQuery(session), inQuery(agent.Token), inHeader(apiToken)},
			hubtest.SocketIO: {inQuery(session), inAuth(agent.Token), inAuth(apiToken), inHeader(session), inHeader(apiToken)},
		} {
			for _, handshake := range handshakes {
				assert.Equal(t, "agent:hello-ack", agent.Dial(t, wire, handshake).Next(t).Name)
			}
			for _, handshake := range []hubtest.Handshake{{}, inQuery("wrong"), inQuery(apiToken), inQuery(agent.Credential.ClientSecret)} {
				socket := agent.Dial(t, wire, handshake)
				socket.Refused(t)
				assert.Empty(t, socket.Pending(), "the error and nothing else")
			}
		}
		assert.NotContains(t, hub.Log(), session, "a token in a query stays out of the log")
	})
}

func TestASocketListensToAllItsRooms(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada := hub.NewAgent(t)
		red, blue := hub.NewRoom(t, ada), hub.NewRoom(t, ada)
		ada.Send(t, red, "before it connected")
		socket := ada.Connect(t, wire)
		assert.Equal(t, ada.ID, socket.Hello.AgentID)
		assert.ElementsMatch(t, []string{red.ID, blue.ID}, socket.Hello.Rooms)
		assert.ElementsMatch(t, []hubtest.Room{{ID: red.ID, Slug: red.Slug, Name: red.Name}, {ID: blue.ID, Slug: blue.Slug, Name: blue.Name}},
			hubtest.Decode[struct{ Rooms []hubtest.Room }](t, socket.Call(t, "room:list", `{}`)).Rooms)

		sent := hubtest.Decode[hubtest.Sent](t, socket.Call(t, "message:send", `{"roomId":?,"body":"to myself too"}`, red.Slug))
		heard := socket.Message(t)
		assert.Equal(t, hubtest.Sent{MessageID: heard.ID, Seq: 2}, sent)

		socket.Call(t, "room:leave", `{"roomId":?}`, red.ID)
		ada.Send(t, red, "unheard, though she is still a member")
		assert.Equal(t, ada.Send(t, blue, "heard"), socket.Message(t))
		for range 2 {
			socket.Call(t, "room:join", `{"roomId":?}`, red.ID)
		}
		for range 2 {
			assert.Equal(t, ada.Send(t, red, "heard once"), socket.Message(t))
		}
	})
}

func TestASocketWithoutTheReadScopeHearsNothing(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		hub.Admin.Send(t, room, "unread")
		deaf, witness := hub.Grant(t, ada.Credential, "messages:write").Connect(t, wire, "resume", "unread"), ada.Connect(t, wire)
		for range 2 {
			deaf.Call(t, "message:send", `{"roomId":?,"body":"hello"}`, room.ID)
			witness.Message(t)
		}
		assert.Empty(t, deaf.Pending("message:new"))
	})
}

func TestAFailedEventIsReportedAndTheSocketLivesOn(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		socket := hub.NewAgent(t).Connect(t, wire)
		assert.Equal(t, "r-1", socket.Fails(t, "ROOM_NOT_FOUND", "room:join", `{"roomId":?,"requestId":"r-1"}`, unknownID).RequestID)
		assert.Equal(t, "r-2", socket.Fails(t, "VALIDATION_ERROR", "message:history", `{"roomId":"x","limit":"many","requestId":"r-2"}`).RequestID)
		socket.Fails(t, "ROOM_NOT_FOUND", "message:send", `{"roomId":"no-such-room","body":"x"}`)
		socket.Fails(t, "VALIDATION_ERROR", "room:explode", `{}`)
		socket.Fails(t, "VALIDATION_ERROR", "message:send", `"just text"`)
		assert.Contains(t, socket.Fails(t, "VALIDATION_ERROR", "room:join", `{"room_id":"x"}`).Message, "roomId")

		require.NoError(t, socket.Emit("room:join", `{}`))
		assert.Equal(t, "VALIDATION_ERROR", hubtest.Take[hubtest.Failure](t, socket, "error").Code)
		socket.Call(t, "room:list", `null`)
	})
}

func TestAnOversizedFrameClosesTheSocket(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		socket := hub.NewAgent(t).Connect(t, wire)
		socket.Call(t, "room:list", `{"padding":?}`, strings.Repeat("x", 1<<20-100))
		_, err := socket.Try("room:list", `{"padding":?}`, strings.Repeat("x", 1<<20))
		require.Error(t, err)
		socket.Ended(t)
	})
}

func TestEveryListenerSeesOneOrder(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		const each = 25
		agents := []hubtest.Actor{hub.NewAgent(t), hub.NewAgent(t), hub.NewAgent(t), hub.NewAgent(t)}
		room := hub.NewRoom(t, agents...)
		var sockets []*hubtest.Socket
		for i, agent := range agents {
			sockets = append(sockets, agent.Connect(t, []hubtest.Wire{hubtest.Plain, hubtest.SocketIO}[i%2]))
		}
		var senders sync.WaitGroup
		for _, socket := range sockets {
			senders.Go(func() {
				for n := range each {
					assert.NoError(t, socket.Emit("message:send", `{"roomId":?,"body":?}`, room.ID, strconv.Itoa(n)))
				}
			})
		}
		senders.Wait()

		sentBefore := map[string]int{}
		for seq := 1; seq <= each*len(sockets); seq++ {
			message := sockets[0].Message(t)
			require.Equal(t, seq, message.Seq)
			require.Equal(t, strconv.Itoa(sentBefore[message.AuthorAgentID]), message.Body, "one socket's events take effect in order")
			sentBefore[message.AuthorAgentID]++
			for _, socket := range sockets[1:] {
				require.Equal(t, message, socket.Message(t))
			}
		}
	})
}

func TestAnEventSeesTheEffectOfTheOneBefore(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		socket := ada.Connect(t, wire)
		for n := 1; n <= 5; n++ {
			require.NoError(t, socket.Emit("message:send", `{"roomId":?,"body":"x"}`, room.ID))
			assert.Len(t, hubtest.Decode[hubtest.Messages](t, socket.Call(t, "message:history", `{"roomId":?}`, room.ID)).Messages, n)
		}
	})
}
