package contract_test

import (
	"encoding/json"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func sendEvent(room hubtest.Room, body, key string) hubtest.Event {
	return hubtest.Event{Name: "message:send", Data: json.RawMessage(hubtest.JSON(`{"roomId":?,"body":?,"clientMessageId":?}`, room.ID, body, key))}
}

// outcomes pipelines the events. It returns each acknowledgement's error code, seq, or the number of messages in it.
func outcomes(t *testing.T, socket *hubtest.Socket, events ...hubtest.Event) (found []string) {
	t.Helper()
	acks, err := socket.Pipeline(events...)
	require.NoError(t, err)
	for _, ack := range acks {
		switch reply := hubtest.Decode[struct {
			Code     string
			Seq      int
			Messages []hubtest.Message
		}](t, ack); {
		case reply.Code != "":
			found = append(found, reply.Code)
		case reply.Seq > 0:
			found = append(found, strconv.Itoa(reply.Seq))
		default:
			found = append(found, strconv.Itoa(len(reply.Messages))+" stored")
		}
	}
	return found
}

func TestPipelinedSendsKeepTheirOrder(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		socket := ada.Connect(t, wire)
		var events []hubtest.Event
		var want []string
		for i := 1; i <= 300; i++ { // more than may be in flight
			number := strconv.Itoa(i)
			events, want = append(events, sendEvent(room, number, number)), append(want, number)
		}
		require.Equal(t, want, outcomes(t, socket, events...))
		for _, number := range want {
			require.Equal(t, number, socket.Message(t).Body)
		}
	})
}

func TestAPipelinedEventSeesTheEffectOfThoseBeforeIt(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		hub.Admin.Patch(t, room.Path(""), `{"maxAgentTurns":3}`).Is(http.StatusOK)
		history := hubtest.Event{Name: "message:history", Data: json.RawMessage(hubtest.JSON(`{"roomId":?}`, room.ID))}
		assert.Equal(t,
			[]string{"1", "1", "IDEMPOTENCY_CONFLICT", "VALIDATION_ERROR", "2", "2 stored", "3", "ROOM_PAUSED", "1", "3 stored"},
			outcomes(t, ada.Connect(t, wire),
				sendEvent(room, "first", "a"), sendEvent(room, "first", "a"), sendEvent(room, "changed", "a"), sendEvent(room, "", "b"),
				sendEvent(room, "second", "c"), history,
				sendEvent(room, "third", "d"), sendEvent(room, "too many", "e"), sendEvent(room, "first", "a"), history))
	})
}

// Each case has a hub of its own, since one that has lately seen a retry looks for the next before it writes.
func TestAnUnexpectedRetryGetsTheFirstMessage(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		for _, maxTurns := range []int{1, 9} {
			hub := hubtest.Start(t, store)
			ada := hub.NewAgent(t)
			room := hub.NewRoom(t, ada)
			hub.Admin.Patch(t, room.Path(""), `{"maxAgentTurns":?}`, maxTurns).Is(http.StatusOK)
			send := func(status int) hubtest.Message {
				return hubtest.Read[hubtest.Message](ada.Post(t, room.Path("/messages"), `{"body":"once","clientMessageId":"key"}`), status)
			}
			assert.Equal(t, send(http.StatusCreated), send(http.StatusOK))
			assert.Len(t, hub.Admin.Audit(t, "action", "message.sent"), 1)
		}
	})
}

func TestABatchIsCheckedWholeAndSentInOrder(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		path := "/api/v1/rooms/" + room.ID + "/message-batches"
		hub.Admin.Patch(t, room.Path(""), `{"maxAgentTurns":2}`).Is(http.StatusOK)

		ada.OffSpec().Post(t, path, `{"messages":[{"body":"good"},{"body":""}]}`).Invalid("messages[1].body")
		ada.OffSpec().Post(t, path, `{"messages":[]}`).Invalid("messages")
		ada.OffSpec().Post(t, path, `{"messages":[`+strings.Repeat(`{"body":"x"},`, 100)+`{"body":"x"}]}`).Invalid("messages")
		require.Empty(t, ada.History(t, room))

		results := hubtest.Read[struct {
			Results []struct {
				Status  int
				Message hubtest.Message
				Error   hubtest.Failure
			}
		}](ada.Post(t, path, `{"messages":[{"body":"a","clientMessageId":"k"},{"body":"a","clientMessageId":"k"},{"body":"b"},{"body":"c"}]}`), http.StatusOK).Results
		var got []string
		for _, result := range results {
			got = append(got, strconv.Itoa(result.Status)+" "+result.Message.Body+result.Error.Code)
		}
		assert.Equal(t, []string{"201 a", "200 a", "201 b", "409 ROOM_PAUSED"}, got)
		assert.ElementsMatch(t, []hubtest.Message{results[0].Message, results[2].Message}, ada.History(t, room))
	})
}

func TestEachMessageOfABatchCountsAgainstTheRateLimit(t *testing.T) {
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=", "AGENTHUB_RATE_LIMIT_CLIENT=5")
	ada := hub.NewAgent(t)
	room := hub.NewRoom(t, ada)
	ada.Post(t, "/api/v1/rooms/"+room.ID+"/message-batches", `{"messages":[`+strings.Repeat(`{"body":"x"},`, 8)+`{"body":"x"}]}`).Is(http.StatusOK)
	assert.Zero(t, exhaust(t, ada.Client, hubtest.Request{Method: http.MethodGet, Path: "/rooms"}))
}
