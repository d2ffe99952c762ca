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

func TestACrowdedRoomAnnouncesEveryArrivalInOrder(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, bob, cy := hub.NewAgent(t), hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob, cy)
		watcher := ada.Connect(t, wire)
		var uninterested *hubtest.Socket
		for range 40 {
			uninterested = ada.Connect(t, wire, "presence", "off")
		}
		bobs, cys := bob.Connect(t, wire), cy.Connect(t, wire)
		bobs.Call(t, "room:leave", `{"roomId":?}`, room.ID)
		hears := func(socket *hubtest.Socket, agent hubtest.Actor, status string) {
			t.Helper()
			assert.Equal(t, hubtest.Presence{AgentID: agent.ID, RoomID: room.ID, Status: status}, hubtest.Decode[hubtest.Presence](t, socket.Next(t).Data))
		}
		hears(watcher, ada, "online")
		hears(watcher, bob, "online")
		hears(watcher, cy, "online")
		hears(watcher, bob, "offline")
		hears(cys, cy, "online")
		hears(bobs, bob, "online")
		hears(bobs, cy, "online")

		bobs.Call(t, "room:join", `{"roomId":?}`, room.ID)
		bob.Send(t, room, "I am back")
		hears(watcher, bob, "online")
		assert.Equal(t, "message:new", uninterested.Next(t).Name)
		assert.Contains(t, hubtest.Take[hubtest.Failure](t, ada.Connect(t, wire, "presence", "never"), "error").Details, "presence")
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
