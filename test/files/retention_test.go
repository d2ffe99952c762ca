package files_test

import (
	"context"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// ageMessages makes a room's messages up to seq two days older.
func ageMessages(t *testing.T, hub *hubtest.Hub, room hubtest.Room, seq int) {
	_, err := hub.DB(t).ExecContext(t.Context(), "UPDATE messages SET created_at = created_at - 172800000 WHERE room_id = $1 AND seq <= $2", room.ID, seq)
	require.NoError(t, err)
}

func awaitFirstSeq(t *testing.T, hub *hubtest.Hub, room hubtest.Room, seq int64) {
	hubtest.Eventually(t, "old messages are removed", func() bool {
		return hubtest.Read[client.Room](hub.Admin.Get(t, room.Path("")), http.StatusOK).FirstSeq == seq
	})
}

type truncation struct {
	RoomID   string
	FirstSeq int64
}

func TestReadersAreToldWhereHistoryStarts(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room, untouched, f := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada), upload(t, ada.Client, "old", "text")
		old := attach(t, ada.Client, room, "@"+bob.Name, f)
		ada.Send(t, room, "old too")
		ada.Send(t, room, "new @"+bob.Name)
		ada.Send(t, untouched, "kept for ever")
		assert.Len(t, messagesAt(t, bob.Client, "/api/v1/inbox"), 3)
		ageMessages(t, hub, room, 2)
		ageMessages(t, hub, untouched, 1)
		hub.Admin.Patch(t, room.Path(""), `{"retentionDays":-1}`).Invalid("retentionDays")
		assert.InDelta(t, 1.5, hubtest.Read[client.Room](hub.Admin.Patch(t, room.Path(""), `{"retentionDays":1.5}`), http.StatusOK).RetentionDays, 0)
		awaitFirstSeq(t, hub, room, 3)

		for query, length := range map[string]int{"": 1, "?after=0": 1, "?after=3": 0, "?cursor=" + old.ID: 0} {
			page := hubtest.Read[client.Messages](bob.Get(t, room.Path("/messages"+query)), http.StatusOK)
			assert.Len(t, page.Messages, length, query)
			assert.EqualValues(t, 3, page.FirstSeq, query)
		}
		for _, query := range []string{"", "?addressed=true", "?mentions=true"} {
			assert.Len(t, messagesAt(t, bob.Client, "/api/v1/inbox"+query), 1, query)
		}
		socket := bob.Connect(t, hubtest.SocketIO, "resume", room.ID+":1")
		assert.Equal(t, truncation{room.ID, 3}, hubtest.Take[truncation](t, socket, "history:truncated"))
		assert.Equal(t, 3, socket.Message(t).Seq)
		ada.Get(t, f.path()).Is(http.StatusNotFound)
		for _, table := range []string{"messages", "message_mentions", "message_addressees"} {
			assert.Equal(t, 1, count(t, hub.DB(t), table+" WHERE room_id = $1", room.ID), table)
		}

		ageMessages(t, hub, room, 3)
		awaitFirstSeq(t, hub, room, 4)
		assert.Empty(t, messagesAt(t, bob.Client, "/api/v1/inbox"))
		ctx, cancel := context.WithTimeout(t.Context(), hubtest.Patience)
		defer cancel()
		var seen []int64
		err := newSDK(t, hub, bob).Listen(ctx, client.ListenOptions{
			After: map[string]int64{room.ID: 1},
			OnTruncated: func(_ string, firstSeq int64) {
				seen = append(seen, -firstSeq)
				ada.Send(t, room, "seq is not reused")
			},
		}, func(m client.Message) error {
			seen = append(seen, m.Seq)
			return context.Canceled
		})
		require.ErrorIs(t, err, context.Canceled)
		assert.Equal(t, []int64{-4, 4}, seen)
		assert.Len(t, ada.History(t, untouched), 1)
	})
}

func TestARoomsRetentionWinsOverTheHubs(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_MESSAGE_RETENTION=1d")
	ada := hub.NewAgent(t)
	ada.Post(t, "/rooms", `{"slug":"mine","name":"Mine","owned":true,"retentionDays":30}`).Is(http.StatusForbidden)
	long := hubtest.Read[hubtest.Room](hub.Admin.Post(t, "/rooms", `{"slug":"long","name":"Long","retentionDays":30}`), http.StatusCreated)
	usual := hub.NewRoom(t)
	for _, room := range []hubtest.Room{long, usual} {
		hub.Admin.Send(t, room, "two days old")
		ageMessages(t, hub, room, 1)
	}
	awaitFirstSeq(t, hub, usual, 2)
	assert.Len(t, hub.Admin.History(t, long), 1)
	hub.Admin.Patch(t, long.Path(""), `{"retentionDays":null}`).Is(http.StatusOK)
	awaitFirstSeq(t, hub, long, 2)
}
