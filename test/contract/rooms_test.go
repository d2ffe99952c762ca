package contract_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func memberIDs(t *testing.T, client hubtest.Client, room hubtest.Room) []string {
	t.Helper()
	return pluck(ok[[]hubtest.Member](client.Get(t, room.Path("/members"))), func(m hubtest.Member) string { return m.AgentID })
}

func TestTheLifeOfARoom(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		admin, ada, bob := hub.NewAdmin(t), hub.NewAgent(t), hub.NewAgent(t)
		for _, prefix := range []string{"/rooms", "/api/v1/rooms"} {
			slug := hubtest.Unique("general")
			const body = `{"slug":?,"name":"General","members":?}`
			room := created[hubtest.Room](admin.Post(t, prefix, body, slug, []string{ada.ID, ada.Name}))
			assert.Equal(t, hubtest.Room{ID: room.ID, WorkspaceID: "default", Slug: slug, Name: "General", CreatedBy: admin.ID}, room)
			assert.ElementsMatch(t, []string{admin.ID, ada.ID}, memberIDs(t, ada.Client, room), "the creator is added")
			admin.Post(t, prefix, body, slug, nil).Fails(http.StatusConflict, "ROOM_ALREADY_EXISTS")

			path := prefix + "/" + slug
			assert.Equal(t, room, ok[hubtest.Room](ada.Get(t, path)))
			assert.Equal(t, []hubtest.Room{room}, ok[[]hubtest.Room](ada.Get(t, prefix)))
			assert.Empty(t, ok[[]hubtest.Room](bob.Get(t, prefix)))
			assert.Contains(t, ok[[]hubtest.Room](hub.Admin.Get(t, prefix)), room, "an admin lists rooms it is not in")
			assert.Equal(t, "Renamed", ok[hubtest.Room](admin.Patch(t, path, `{"name":"Renamed"}`)).Name)

			ada.Send(t, room, "gone with the room")
			admin.Delete(t, path).Is(http.StatusNoContent)
			for _, response := range []hubtest.Response{admin.Get(t, path), admin.Delete(t, path), ada.Post(t, room.Path("/messages"), `{"body":"x"}`)} {
				response.Fails(http.StatusNotFound, "ROOM_NOT_FOUND")
			}
			assert.Empty(t, ada.History(t, created[hubtest.Room](admin.Post(t, prefix, body, slug, []string{ada.ID}))), "the slug is free again")
			admin.Delete(t, path).Is(http.StatusNoContent)
		}
	})
}

func TestABadRoomIsRefusedByField(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		slug := hubtest.Unique("never")
		hub.Admin.Post(t, "/rooms", `{"slug":"Not A Slug","name":"x"}`).Invalid("slug")
		hub.Admin.Post(t, "/rooms", `{"slug":?}`, slug).Invalid("name")
		hub.Admin.Post(t, "/rooms", `{"slug":?,"name":"x","maxAgentTurns":-1}`, slug).Invalid("maxAgentTurns")
		hub.Admin.Post(t, "/rooms", `{"slug":?,"name":"x","members":[?]}`, slug, unknownID).Invalid("members")
		hub.Admin.Post(t, "/rooms", `{"slug":?,"name":"x","members":?}`, slug, slices.Repeat([]string{"admin"}, 10_001)).Invalid("members")
		hub.Admin.Get(t, "/rooms/"+slug).Is(http.StatusNotFound)
	})
}

func TestOnlyMembersReadAndSend(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob, admin := hub.NewAgent(t), hub.NewAgent(t), hub.NewAdmin(t)
		room := hub.NewRoom(t, ada)
		sendNumbered(t, ada, room, 2)
		bobIsKeptOut := func() {
			for _, response := range []hubtest.Response{
				bob.Get(t, room.Path("")), bob.Get(t, room.Path("/members")), bob.Get(t, room.Path("/messages")),
				bob.Post(t, room.Path("/messages"), `{"body":"x"}`), bob.Post(t, room.Path("/read"), `{"seq":1}`),
			} {
				response.Fails(http.StatusForbidden, "FORBIDDEN")
			}
		}
		bobIsKeptOut()
		assert.Len(t, admin.History(t, room), 2, "an admin reads any room")
		admin.Post(t, room.Path("/messages"), `{"body":"x"}`).Fails(http.StatusForbidden, "FORBIDDEN")

		member := created[hubtest.Member](admin.Post(t, room.Path("/members"), `{"agentId":?}`, bob.ID))
		assert.Equal(t, hubtest.Member{RoomID: room.ID, AgentID: bob.ID, Name: bob.Name, ReadSeq: 2}, member, "what was said before counts as read")
		admin.Post(t, room.Path("/members"), `{"agentId":?}`, bob.Name).Fails(http.StatusConflict, "ALREADY_MEMBER")
		admin.Post(t, room.Path("/members"), `{"agentId":?}`, unknownID).Fails(http.StatusNotFound, "AGENT_NOT_FOUND")
		assert.Equal(t, 3, bob.Send(t, room, "hello").Seq)

		admin.Delete(t, room.Path("/members/"+bob.ID)).Is(http.StatusNoContent)
		admin.Delete(t, room.Path("/members/"+bob.ID)).Fails(http.StatusNotFound, "MEMBER_NOT_FOUND")
		bobIsKeptOut()
	})
}

func TestTwoAgentsShareOneDirectRoom(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		listener := bob.Connect(t, hubtest.Plain)
		opened := race(t, 6, ada.Client, func(int) hubtest.Request { return post("/api/v1/direct", `{"agentId":?}`, bob.Name) })
		room := ok[hubtest.Room](bob.Post(t, "/api/v1/direct", `{"agentId":?}`, ada.ID))
		for _, response := range opened {
			assert.Equal(t, room, ok[hubtest.Room](response))
		}
		assert.True(t, room.Direct)
		assert.ElementsMatch(t, []string{ada.ID, bob.ID}, memberIDs(t, ada.Client, room))
		assert.Equal(t, ada.Send(t, room, "psst"), listener.Message(t))

		hub.Admin.Post(t, room.Path("/members"), `{"agentId":"admin"}`).Fails(http.StatusConflict, "DIRECT_ROOM")
		ada.Post(t, "/api/v1/direct", `{"agentId":?}`, ada.ID).Invalid("agentId")
		ada.Post(t, "/api/v1/direct", `{"agentId":"nobody"}`).Fails(http.StatusNotFound, "AGENT_NOT_FOUND")
	})
}

func TestATurnBudgetStopsAgentsAnsweringEachOtherForEver(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		room := hub.NewRoom(t, agent)
		setBudget := func(turns string) hubtest.Room {
			return ok[hubtest.Room](hub.Admin.Patch(t, room.Path(""), `{"maxAgentTurns":`+turns+`}`))
		}
		accepted := func() int {
			return statuses(race(t, 8, agent.Client, func(int) hubtest.Request { return post(room.Path("/messages"), `{"body":"and you?"}`) }))[http.StatusCreated]
		}
		assert.Equal(t, 8, accepted(), "unset by default")

		assert.Equal(t, 3, setBudget("3").MaxAgentTurns)
		assert.Equal(t, 3, accepted())
		assert.True(t, ok[hubtest.Room](agent.Get(t, room.Path(""))).Paused)
		agent.Post(t, room.Path("/messages"), `{"body":"x"}`).Fails(http.StatusConflict, "ROOM_PAUSED")
		agent.Connect(t, hubtest.SocketIO).Fails(t, "ROOM_PAUSED", "message:send", `{"roomId":?,"body":"x"}`, room.ID)

		assert.Equal(t, 12, hub.Admin.Send(t, room, "carry on").Seq, "a refused message takes no seq")
		assert.Equal(t, 3, accepted())
		assert.True(t, ok[hubtest.Room](hub.Admin.Patch(t, room.Path(""), `{"name":"Still paused"}`)).Paused)
		assert.False(t, setBudget("2").Paused)
		assert.Equal(t, 2, accepted())
		assert.Zero(t, setBudget("null").MaxAgentTurns)
		assert.Equal(t, 8, accepted())
	})
}
