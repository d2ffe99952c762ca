package contract_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAMessageHasOneShapeEverywhere(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob)
		question := bob.Send(t, room, "anyone?")
		socket := bob.Connect(t, wire)

		const body = " <b>\"it's\"</b> \\ %s ? \u2028 🦀\r\n\t"
		answer := created[hubtest.Message](ada.OffSpec().Post(t, "/rooms/"+room.Slug+"/messages",
			`{"body":?,"mentions":[?],"replyTo":?,"authorAgentId":?,"senderId":?}`, body, bob.Name, question.ID, bob.ID, bob.ID))
		assert.Equal(t, hubtest.Message{
			ID: answer.ID, RoomID: room.ID, Seq: 2, AuthorAgentID: ada.ID, SenderID: ada.ID,
			Body: body, Mentions: []string{bob.ID}, ReplyTo: question.ID, CreatedAt: answer.CreatedAt,
		}, answer)
		assert.Equal(t, uuid.Version(7), uuid.MustParse(answer.ID).Version())
		assert.Equal(t, answer, socket.Message(t))
		assert.Equal(t, []hubtest.Message{question, answer}, bob.History(t, room))
		assert.Equal(t, []hubtest.Message{answer}, inbox(t, bob, "").Messages)
		assert.Equal(t, answer, hubtest.Decode[hubtest.Messages](t, socket.Call(t, "message:history", `{"roomId":?}`, room.ID)).Messages[0])
	})
}

func TestABadMessageIsRefusedByField(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, outsider := hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		elsewhere := ada.Send(t, hub.NewRoom(t, ada), "in another room")
		socket := ada.Connect(t, wire)
		for fields, field := range map[string]string{
			`"body":""`:         "body",
			`"body":7`:          "body",
			`"body":"a\u0000b"`: "body",
			hubtest.JSON(`"body":?`, strings.Repeat("a", 16385)):                          "body",
			hubtest.JSON(`"body":"x","mentions":[?]`, outsider.ID):                        "mentions",
			hubtest.JSON(`"body":"x","replyTo":?`, elsewhere.ID):                          "replyTo",
			hubtest.JSON(`"body":"x","replyTo":?`, unknownID):                             "replyTo",
			hubtest.JSON(`"body":"x","mentions":?`, slices.Repeat([]string{ada.ID}, 101)): "mentions",
		} {
			ada.Post(t, room.Path("/messages"), "{"+fields+"}").Invalid(field)
			assert.Contains(t, socket.Fails(t, "VALIDATION_ERROR", "message:send", `{"roomId":?,`+fields+"}", room.ID).Message, field)
		}
		longest := ada.Send(t, room, strings.Repeat("🦀", 16384))
		assert.Equal(t, 1, longest.Seq, "lengths count code points, and a refused message takes no seq")
		assert.Equal(t, longest, socket.Message(t))
	})
}

func TestHistoryPagesBackAndCatchesUp(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		page := func(query string) hubtest.Messages {
			return ok[hubtest.Messages](ada.Get(t, room.Path("/messages"+query)))
		}
		assert.Equal(t, hubtest.Messages{Messages: []hubtest.Message{}}, page(""))
		sent := sendNumbered(t, ada, room, 52)
		socket := ada.Connect(t, hubtest.SocketIO)

		for _, c := range []struct {
			query, payload string
			bodies         []string
			hasMore        bool
		}{
			{"?limit=2", `"limit":2`, []string{"52", "51"}, true},
			{"?limit=2&cursor=" + sent[3].ID, hubtest.JSON(`"limit":2,"before":?`, sent[3].ID), []string{"3", "2"}, true},
			{"?limit=2&cursor=" + sent[2].ID, hubtest.JSON(`"limit":2,"before":?`, sent[2].ID), []string{"2", "1"}, false},
			{"?limit=2&after=0", `"limit":2,"after":0`, []string{"1", "2"}, true},
			{"?limit=2&after=50", `"limit":2,"after":50`, []string{"51", "52"}, false},
		} {
			got := page(c.query)
			assert.Equal(t, c.bodies, got.Bodies(), c.query)
			assert.Equal(t, c.hasMore, got.HasMore, c.query)
			assert.Equal(t, []string{got.Messages[1].ID, got.Messages[1].ID}, []string{got.NextCursor, got.Cursor})
			assert.Equal(t, got, hubtest.Decode[hubtest.Messages](t, socket.Call(t, "message:history", `{"roomId":?,`+c.payload+"}", room.Slug)))
		}
		assert.Len(t, page("").Messages, 50)
		assert.Empty(t, page("?after=52").Messages)
		for _, bad := range []string{"limit=0", "limit=101", "after=-1", "cursor=nonsense", "cursor=" + unknownID} {
			field, _, _ := strings.Cut(bad, "=")
			ada.Get(t, room.Path("/messages?"+bad)).Invalid(field)
		}
	})
}

func TestRetriesOfOneClientMessageIDMakeOneMessage(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room, otherRoom := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada)
		socket := ada.Connect(t, hubtest.Plain)
		const once = `{"body":"pay 10","clientMessageId":"order-1"}`

		retries := race(t, 12, ada.Client, func(int) hubtest.Request { return post(room.Path("/messages"), once) })
		assert.Equal(t, map[int]int{http.StatusCreated: 1, http.StatusOK: 11}, statuses(retries))
		first := socket.Message(t)
		for _, retry := range retries {
			assert.Equal(t, first, hubtest.Decode[hubtest.Message](t, retry.Body))
		}
		ack := socket.Call(t, "message:send", `{"roomId":?,`+once[1:], room.ID)
		assert.Equal(t, hubtest.Sent{MessageID: first.ID, Seq: 1}, hubtest.Decode[hubtest.Sent](t, ack))

		const changed = `{"roomId":?,"body":"pay 20","clientMessageId":"order-1"}`
		ada.Post(t, room.Path("/messages"), changed, room.ID).Fails(http.StatusConflict, "IDEMPOTENCY_CONFLICT")
		socket.Fails(t, "IDEMPOTENCY_CONFLICT", "message:send", changed, room.ID)

		// The id is the author's own, in one room.
		bobs := created[hubtest.Message](bob.Post(t, room.Path("/messages"), once))
		assert.Equal(t, 2, bobs.Seq)
		assert.Equal(t, bobs, socket.Message(t), "no retry was delivered")
		ada.Post(t, otherRoom.Path("/messages"), once).Is(http.StatusCreated)
	})
}
