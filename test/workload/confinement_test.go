package workload_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// confinement is an admin, since its token has the most to lose, with a helper that was given two of its three rooms.
type confinement struct {
	hub                     *hubtest.Hub
	parent, peer            hubtest.Actor
	helper                  hubtest.Client
	first, second, withheld hubtest.Room
}

func TestConfinement(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		for name, test := range map[string]func(confinement, *testing.T){
			"rooms": confinement.rooms, "inbox and search": confinement.inboxAndSearch, "sockets": confinement.sockets,
			"tasks": confinement.tasks, "files": confinement.files,
		} {
			t.Run(name, func(t *testing.T) {
				c := confinement{hub: hub, parent: hub.NewAdmin(t), peer: hub.NewAgent(t)}
				c.first, c.second, c.withheld = hub.NewRoom(t, c.parent, c.peer), hub.NewRoom(t, c.parent, c.peer), hub.NewRoom(t, c.parent, c.peer)
				c.helper = c.parent.Delegate(t, "rooms", c.first.Slug+" "+c.second.ID)
				test(c, t)
			})
		}
	})
}

func (c confinement) rooms(t *testing.T) {
	activity := hubtest.JSON(`{"state":"working","note":"private","roomId":?}`, c.withheld.ID)
	c.peer.Do(t, hubtest.Request{Method: http.MethodPut, Path: "/api/v1/me/activity", Body: activity}).Is(http.StatusOK)
	assert.NotContains(t, string(c.helper.Get(t, "/api/v1/directory").Is(http.StatusOK).Body), c.withheld.ID)
	for _, request := range []hubtest.Request{{Method: http.MethodGet, Path: "/api/v1/rooms"}, access.ToolCall("list_rooms", "{}")} {
		listed := string(c.helper.Do(t, request).Is(http.StatusOK).Body)
		assert.Contains(t, listed, c.second.Slug)
		assert.NotContains(t, listed, c.withheld.Slug)
	}
	c.helper.Post(t, "/api/v1/rooms", `{"slug":?,"name":"Own","owned":true}`, hubtest.Unique("own")).Is(http.StatusForbidden)

	direct := func(from hubtest.Client) hubtest.Response {
		return from.Post(t, "/api/v1/direct", `{"agentId":?}`, c.peer.ID)
	}
	direct(c.helper).Is(http.StatusForbidden)
	roomID := ok[hubtest.Room](direct(c.parent.Client)).ID
	direct(c.helper).Is(http.StatusForbidden)
	direct(c.parent.Delegate(t, "rooms", roomID)).Is(http.StatusOK)
}

func (c confinement) inboxAndSearch(t *testing.T) {
	word := hubtest.Unique("word")
	c.peer.Send(t, c.withheld, word+" withheld")
	waiting := c.helper.Background(t, hubtest.Request{Method: http.MethodGet, Path: "/api/v1/inbox?wait=30"})
	c.peer.Send(t, c.withheld, word+" withheld")
	c.peer.Send(t, c.second, word+" one")
	assert.Equal(t, []string{word + " one"}, ok[hubtest.Messages](waiting()).Bodies())
	c.peer.Send(t, c.first, word+" two")
	c.peer.Send(t, c.second, word+" three")

	// The two tokens share the agent's index of unread rooms.
	for range 2 {
		assert.Len(t, ok[hubtest.Messages](c.parent.Get(t, "/api/v1/inbox")).Messages, 5)
		assert.Equal(t, []string{word + " one", word + " two", word + " three"}, ok[hubtest.Messages](c.helper.Get(t, "/api/v1/inbox")).Bodies())
	}
	search := "/api/v1/search?q=" + word
	hubtest.Eventually(t, "all are indexed", func() bool { return len(ok[hubtest.Messages](c.parent.Get(t, search)).Messages) == 5 })
	assert.Len(t, ok[hubtest.Messages](c.helper.Get(t, search)).Messages, 3)
	page := ok[hubtest.Messages](c.helper.Get(t, search+"&limit=2"))
	assert.Equal(t, []string{word + " three", word + " two"}, page.Bodies())
	assert.True(t, page.HasMore)
}

func (c confinement) sockets(t *testing.T) {
	for _, wire := range []hubtest.Wire{hubtest.Plain, hubtest.SocketIO} {
		socket := c.helper.Connect(t, wire)
		later := c.hub.NewRoom(t, c.parent, c.peer)
		for _, room := range []hubtest.Room{c.withheld, later} {
			for _, event := range []string{"room:join", "message:history", "message:send"} {
				socket.Fails(t, "FORBIDDEN", event, `{"roomId":?,"body":"hello"}`, room.ID)
			}
			c.peer.Send(t, room, "withheld")
		}
		c.peer.Send(t, c.first, "given")
		assert.Equal(t, "given", socket.Message(t).Body)
		assert.Empty(t, socket.Pending("room:added", "message:new"))
		assert.NotContains(t, string(socket.Call(t, "room:list", "{}")), c.withheld.ID)
	}
}

func (c confinement) tasks(t *testing.T) {
	type listed struct{ Tasks []struct{ ID string } }
	queue := hubtest.Unique("queue")
	create := func(by hubtest.Client, roomID string) hubtest.Response {
		return by.Post(t, "/api/v1/tasks", `{"title":"Tidy up","queue":?,"roomId":?}`, queue, roomID)
	}
	hidden := []string{idOf(create(c.parent.Client, c.withheld.ID)), idOf(create(c.parent.Client, "")), idOf(create(c.parent.Client, ""))}
	require.Len(t, ok[listed](c.parent.Post(t, "/api/v1/tasks/claim", `{"queue":?,"key":"key"}`, queue)).Tasks, 1)
	assert.Empty(t, ok[listed](c.helper.Post(t, "/api/v1/tasks/claim", `{"queue":?,"key":"key"}`, queue)).Tasks)
	hidden = append(hidden, idOf(create(c.parent.Client, c.withheld.ID)))
	for _, id := range hidden {
		c.helper.Get(t, "/api/v1/tasks/"+id).Is(http.StatusNotFound)
		c.helper.Post(t, "/api/v1/tasks/"+id+"/cancel", "").Is(http.StatusNotFound)
		c.helper.Post(t, "/api/v1/tasks", `{"title":"Read it","roomId":?,"dependsOn":[?]}`, c.first.ID, id).Invalid("dependsOn")
	}
	create(c.helper, "").Is(http.StatusForbidden)
	create(c.helper, c.withheld.ID).Is(http.StatusForbidden)

	older, newer := idOf(create(c.helper, c.second.ID)), idOf(create(c.peer.Client, c.first.ID))
	assert.Equal(t, []struct{ ID string }{{newer}, {older}}, ok[listed](c.helper.Get(t, "/api/v1/tasks")).Tasks)
	assert.Equal(t, []struct{ ID string }{{older}, {newer}}, ok[listed](c.helper.Post(t, "/api/v1/tasks/claim", `{"queue":?,"limit":10}`, queue)).Tasks)
	c.helper.Post(t, "/api/v1/tasks/"+older+"/complete", `{"attempt":1}`).Is(http.StatusOK)
}

func (c confinement) files(t *testing.T) {
	upload := func(by hubtest.Client) string { return idOf(by.Post(t, "/api/v1/files?name=notes.txt", "some notes")) }
	attach := func(by hubtest.Client, room hubtest.Room, id string) hubtest.Response {
		return by.Post(t, room.Path("/messages"), `{"attachments":[?]}`, id)
	}
	unattached, withheld, shared, own := upload(c.parent.Client), upload(c.parent.Client), upload(c.parent.Client), upload(c.helper)
	idOf(attach(c.parent.Client, c.withheld, withheld))
	for _, id := range []string{unattached, withheld} {
		c.helper.Get(t, "/api/v1/files/"+id).Is(http.StatusNotFound)
		c.helper.Delete(t, "/api/v1/files/"+id).Is(http.StatusNotFound)
		attach(c.helper, c.first, id).Invalid("attachments")
	}

	idOf(attach(c.parent.Client, c.withheld, shared))
	message := idOf(attach(c.parent.Client, c.first, shared))
	c.helper.Get(t, "/api/v1/files/"+shared).Is(http.StatusOK)
	c.helper.Delete(t, "/api/v1/files/"+shared).Is(http.StatusForbidden)
	c.helper.Delete(t, c.first.Path("/messages/"+message)).Is(http.StatusNoContent)
	c.peer.Get(t, "/api/v1/files/"+shared).Is(http.StatusOK)

	c.parent.Get(t, "/api/v1/files/"+own).Is(http.StatusOK)
	idOf(attach(c.helper, c.first, own))
	c.helper.Delete(t, "/api/v1/files/"+own).Is(http.StatusNoContent)
}
