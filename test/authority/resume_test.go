package authority_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAStopHoldsTheReplayForEveryLogin(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	agent := hub.NewAgent(t)
	room, tokens := hub.NewRoom(t, agent), tokensOf(t, hub, agent)
	missed := hub.Admin.Send(t, room, "before the stop")
	hub.Admin.Post(t, "/api/v1/agent/kill-switch", `{"enabled":false}`).Is(http.StatusOK)
	var sockets []*hubtest.Socket
	for kind, token := range tokens {
		for wire, places := range map[hubtest.Wire][]string{hubtest.Plain: {"header", "query"}, hubtest.SocketIO: {"header", "query", "auth"}} {
			for _, place := range places {
				if kind == "API token" && place == "query" {
					continue
				}
				given := handshake(place, token)
				given.Query += "&resume=" + room.ID + ":0"
				sockets = append(sockets, agent.Dial(t, wire, given))
			}
		}
	}
	for _, socket := range sockets {
		socket.Fails(t, "AGENT_KILLED", "room:list", `{}`)
		assert.Empty(t, socket.Pending("message:new"))
	}
	hub.Admin.Post(t, "/api/v1/agent/kill-switch", `{"enabled":true}`).Is(http.StatusOK)
	for _, socket := range sockets {
		assert.Equal(t, missed.ID, socket.Message(t).ID)
	}
}
