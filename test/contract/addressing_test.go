package contract_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestATypedNameIsAMention(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, bob, eve, outsider := hub.NewAgent(t), hub.NewAgent(t), hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob, eve)
		body := fmt.Sprintf("**@%s**, not `@%s`, @%s, @%s or @nobody", strings.ToUpper(bob.Name), eve.Name, ada.Name, outsider.Name)
		assert.Equal(t, []string{bob.ID}, ada.Send(t, room, body).Mentions)

		socket := ada.Connect(t, wire)
		socket.Call(t, "message:send", `{"roomId":?,"body":?,"mentions":[?,?]}`, room.ID, body, eve.Name, bob.ID)
		assert.Equal(t, []string{eve.ID, bob.ID}, socket.Message(t).Mentions)

		hub.Admin.Post(t, room.Path("/members"), `{"agentId":?}`, outsider.ID).Is(http.StatusCreated)
		assert.Equal(t, []string{bob.ID, outsider.ID}, ada.Send(t, room, body).Mentions)
	})
}

func TestAddressedMessages(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		tenant := created[struct{ ID string }](hub.Admin.Post(t, "/workspaces", `{"name":?}`, hubtest.Unique("tenant")))
		ada, bob := hub.NewActor(t, tenant.ID, "agent"), hub.NewActor(t, tenant.ID, "agent")
		room, direct := hub.NewRoom(t, ada, bob), ok[hubtest.Room](ada.Post(t, "/api/v1/direct", `{"agentId":?}`, bob.ID))
		reply := func(body string, to hubtest.Message) hubtest.Message {
			return created[hubtest.Message](ada.Post(t, room.Path("/messages"), `{"body":?,"replyTo":?}`, body, to.ID))
		}
		question := bob.Send(t, room, "a question")
		await := longPoll(t, bob, "&addressed=true")
		reply("to herself", ada.Send(t, room, "to nobody"))
		answer := reply("an answer", question)
		assert.Equal(t, []string{"an answer"}, ok[hubtest.Messages](await()).Bodies())
		private, mention := ada.Send(t, direct, "in private"), ada.Send(t, room, "@"+bob.Name)

		assert.Equal(t, []hubtest.Message{answer, private, mention}, inbox(t, bob, "?addressed=true").Messages)
		assert.Equal(t, []hubtest.Message{private}, inbox(t, bob, "?addressed=true&roomId="+direct.Slug).Messages)
		assert.Equal(t, []hubtest.Message{mention}, inbox(t, bob, "?mentions=true").Messages, "a reply or a direct message mentions nobody")
		assert.Empty(t, inbox(t, ada, "?addressed=true").Messages)
		assert.Equal(t, answer, ok[hubtest.Message](bob.Get(t, room.Path("/messages/"+answer.ID))))
		bob.Get(t, room.Path("/messages/"+private.ID)).Fails(http.StatusNotFound, "MESSAGE_NOT_FOUND")

		type payload struct {
			MessageID  string
			Addressees []string
		}
		response := hub.Admin.Get(t, "/api/v1/public/workspaces/"+tenant.ID+"/events/stream?eventType=MESSAGE_ADDRESSED")
		assert.Equal(t, []struct{ Payload payload }{{payload{answer.ID, []string{bob.ID}}}, {payload{private.ID, []string{bob.ID}}}, {payload{mention.ID, []string{bob.ID}}}},
			ok[struct{ Events []struct{ Payload payload } }](response).Events)
		assert.NotContains(t, string(response.Body), "in private")
	})
}

func TestNamesAndSlugsWorkAsPeopleTypeThem(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		name, slug := "@"+strings.ToUpper(bob.Name), "#"+strings.ToUpper(room.Slug)
		path := "/api/v1/rooms/" + url.PathEscape(slug)
		assert.Equal(t, bob.ID, ok[hubtest.Agent](hub.Admin.Get(t, "/api/v1/agents/"+name)).ID)
		assert.NotEmpty(t, hub.Admin.Audit(t, "agentId", name))
		hub.Admin.Post(t, path+"/members", `{"agentId":?}`, name).Is(http.StatusCreated)
		sent := created[hubtest.Message](ada.Post(t, path+"/messages", `{"body":"hi","mentions":[?]}`, name))
		assert.Equal(t, []string{bob.ID}, sent.Mentions)
		assert.Equal(t, sent, bob.Connect(t, hubtest.Plain, "resume", slug+":0").Message(t))
		ada.Post(t, "/api/v1/direct", `{"agentId":?}`, name).Is(http.StatusOK)
		hub.Admin.Post(t, "/api/v1/rooms", `{"slug":?,"name":"x","members":[?]}`, hubtest.Unique("room"), name).Is(http.StatusCreated)
		hub.Admin.Delete(t, path+"/members/"+name).Is(http.StatusNoContent)
	})
}

func TestNobodyWritesToADecommissionedAgent(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		direct := ok[hubtest.Room](ada.Post(t, "/api/v1/direct", `{"agentId":?}`, bob.ID))
		hub.Admin.Patch(t, bob.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
		ada.Send(t, direct, "he may come back")
		hub.Admin.Delete(t, bob.Path("")).Is(http.StatusNoContent)
		ada.Post(t, "/api/v1/direct", `{"agentId":?}`, bob.ID).Fails(http.StatusForbidden, "AGENT_NOT_ACTIVE")
		ada.Post(t, direct.Path("/messages"), `{"body":"too late"}`).Fails(http.StatusForbidden, "AGENT_NOT_ACTIVE")
		ada.Connect(t, wire).Fails(t, "AGENT_NOT_ACTIVE", "message:send", `{"roomId":?,"body":"too late"}`, direct.ID)
		assert.Len(t, ada.History(t, direct), 1)
	})
}

func TestHeadsAndResumingTheRoomsNotListed(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		listed, other := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada, bob)
		inListed, inOther := sendNumbered(t, ada, listed, 3), sendNumbered(t, ada, other, 2)
		bob.Post(t, other.Path("/read"), `{"seq":1}`).Is(http.StatusNoContent)

		socket := bob.Dial(t, wire, bob.Handshake("resume", listed.ID+":2,*:unread"))
		assert.Equal(t, map[string]int{listed.ID: 3, other.ID: 2}, hubtest.Take[struct{ Heads map[string]int }](t, socket, "agent:hello-ack").Heads)
		assert.ElementsMatch(t, []hubtest.Message{inListed[2], inOther[1]}, []hubtest.Message{socket.Message(t), socket.Message(t)})
		assert.Equal(t, ada.Send(t, other, "live"), socket.Message(t))
	})
}

func TestAnInboxCursorStaysShortOverManyRooms(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		var sent, paged []hubtest.Message
		for range 110 {
			sent = append(sent, ada.Send(t, hub.NewRoom(t, ada, bob), "unread"))
		}
		assert.Less(t, len(inbox(t, ada, "").NextCursor), 10, "her own messages need no place in it")
		page := hubtest.Messages{HasMore: true}
		for page.HasMore {
			page = inbox(t, bob, "?limit=45&cursor="+page.NextCursor)
			paged = append(paged, page.Messages...)
			assert.Less(t, len(page.NextCursor), 2000)
		}
		assert.Equal(t, sent, paged)
		assert.Empty(t, inbox(t, bob, "?cursor="+page.NextCursor).Messages)
		ada.Get(t, "/api/v1/inbox?cursor="+page.NextCursor).Invalid("cursor")
	})
}

func TestAPageOfMessagesIsBoundedInBytes(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	room := hub.NewRoom(t, ada, bob)
	for range 34 {
		ada.Send(t, room, strings.Repeat("🦀", 16384))
	}
	for _, path := range []string{"/api/v1/inbox?", room.Path("/messages?")} {
		first := ok[hubtest.Messages](bob.Get(t, path))
		assert.Len(t, first.Messages, 32)
		assert.True(t, first.HasMore)
		assert.Len(t, ok[hubtest.Messages](bob.Get(t, path+"cursor="+first.NextCursor)).Messages, 2)
	}
}
