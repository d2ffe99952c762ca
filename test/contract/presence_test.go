package contract_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestPresenceFollowsAnAgentsFirstAndLastListeningSocket(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob)
		watcher := ada.Connect(t, wire)
		nextIs := func(agent hubtest.Actor, status string) {
			t.Helper()
			assert.Equal(t, hubtest.Presence{AgentID: agent.ID, RoomID: room.ID, Status: status}, hubtest.Take[hubtest.Presence](t, watcher, "presence:update"))
		}
		nextIs(ada, "online")

		first := bob.Connect(t, wire)
		nextIs(bob, "online")
		second := bob.Connect(t, wire)
		second.Call(t, "room:join", `{"roomId":?}`, room.ID)
		first.Call(t, "room:leave", `{"roomId":?}`, room.ID)
		second.Call(t, "room:leave", `{"roomId":?}`, room.ID)
		nextIs(bob, "offline")
		first.Call(t, "room:join", `{"roomId":?}`, room.ID)
		nextIs(bob, "online")
		first.Close()
		nextIs(bob, "offline")
	})
}

func TestMembershipChangesReachOpenSockets(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		type change struct{ RoomID, Slug, Name string }
		bob := hub.NewAgent(t)
		socket := bob.Connect(t, wire)
		assert.Empty(t, socket.Hello.Rooms)

		founded, joined := hub.NewRoom(t, bob), hub.NewRoom(t)
		assert.Equal(t, change{founded.ID, founded.Slug, founded.Name}, hubtest.Take[change](t, socket, "room:added"))
		hub.Admin.Send(t, joined, "before he joined")
		hub.Admin.Post(t, joined.Path("/members"), `{"agentId":?}`, bob.ID).Is(http.StatusCreated)
		assert.Equal(t, hub.Admin.Send(t, joined, "welcome"), socket.Message(t))
		assert.Equal(t, joined.ID, hubtest.Take[change](t, socket, "room:added").RoomID)

		hub.Admin.Delete(t, joined.Path("/members/"+bob.ID)).Is(http.StatusNoContent)
		hub.Admin.Send(t, joined, "after he left")
		assert.Equal(t, joined.ID, hubtest.Take[change](t, socket, "room:removed").RoomID)
		socket.Fails(t, "FORBIDDEN", "message:send", `{"roomId":?,"body":"x"}`, joined.ID)
		socket.Fails(t, "FORBIDDEN", "room:join", `{"roomId":?}`, joined.ID)
		assert.Equal(t, hub.Admin.Send(t, founded, "still here"), socket.Message(t))

		hub.Admin.Delete(t, founded.Path("")).Is(http.StatusNoContent)
		assert.Equal(t, founded.ID, hubtest.Take[change](t, socket, "room:removed").RoomID)
	})
}
