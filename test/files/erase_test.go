package files_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestErasingReachesEveryCopyInTheHub(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		node := hub
		if store == hubtest.Postgres {
			node = hub.Node(t)
		}
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room, reader, f := hub.NewRoom(t, ada, bob), node.As(bob.Token), upload(t, ada.Client, "hunter2.env", "hunter2")
		sockets := []*hubtest.Socket{reader.Connect(t, hubtest.Plain), reader.Connect(t, hubtest.SocketIO)}
		send := func() hubtest.Response {
			return ada.Post(t, room.Path("/messages"), `{"body":"hunter2","data":["hunter2"],"attachments":[?],"mentions":[?],"clientMessageId":"k"}`, f.ID, bob.ID)
		}
		leak := hubtest.Read[client.Message](send(), http.StatusCreated)
		path := room.Path("/messages/" + leak.ID)
		hubtest.Eventually(t, "it is indexed", func() bool { return len(messagesAt(t, reader, "/api/v1/search?q=hunter2")) == 1 })

		bob.Delete(t, path).Fails(http.StatusForbidden, "FORBIDDEN")
		hub.NewAgent(t).Delete(t, room.Path("/messages/"+f.ID)).Fails(http.StatusForbidden, "FORBIDDEN")
		ada.Delete(t, room.Path("/messages/"+f.ID)).Fails(http.StatusNotFound, "MESSAGE_NOT_FOUND")
		ada.Delete(t, path).Is(http.StatusNoContent)
		ada.Delete(t, path).Is(http.StatusNoContent)

		erased := hubtest.Read[client.Message](reader.Get(t, path), http.StatusOK)
		require.False(t, erased.DeletedAt.IsZero())
		leak.Body, leak.Data, leak.Attachments, leak.DeletedAt = "", nil, nil, erased.DeletedAt
		assert.Equal(t, leak, erased)
		for _, socket := range sockets {
			assert.Equal(t, client.DeletedMessage{RoomID: room.ID, MessageID: leak.ID, Seq: 1, DeletedAt: erased.DeletedAt},
				hubtest.Take[client.DeletedMessage](t, socket, "message:deleted"))
		}
		assert.Equal(t, erased, hubtest.Read[client.Message](send(), http.StatusOK), "a retry does not bring it back")
		assert.Equal(t, erased, hubtest.Take[client.Message](t, reader.Connect(t, hubtest.Plain, "resume", "unread"), "message:new"))
		for _, path := range []string{room.Path("/messages"), "/api/v1/inbox", "/api/v1/inbox?mentions=true"} {
			assert.Equal(t, []client.Message{erased}, messagesAt(t, reader, path), path)
		}
		assert.Empty(t, messagesAt(t, reader, "/api/v1/search?q=hunter2"))
		assert.NotContains(t, string(reader.Do(t, access.ToolCall("read_history", `{"room":?}`, room.ID)).Is(http.StatusOK).Body), "hunter2")
		ada.Get(t, f.path()).Is(http.StatusNotFound)
		assert.Equal(t, 2, ada.Send(t, room, "sorry").Seq)

		db := hub.DB(t)
		hubtest.Eventually(t, "the file is swept", func() bool { return count(t, db, "files")+count(t, db, "file_chunks") == 0 })
		assert.Zero(t, count(t, db, "messages WHERE body LIKE '%hunter2%' OR extras LIKE '%hunter2%'"))
		assert.Len(t, hub.Admin.Audit(t, "action", "message.deleted"), 1)
		assert.NotContains(t, string(hub.Admin.Get(t, "/api/v1/audit").Is(http.StatusOK).Body)+hub.Log(), "hunter2")
		hub.Run(t, "audit", "verify").Succeeded()
	})
}

func TestWhoErasesDecidesHowFarAFileGoes(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob)
		for eraser, everywhere := range map[string]bool{"uploader": true, "admin": true, "other author": false} {
			f := upload(t, ada.Client, "log", "text")
			original, forwarded := attach(t, ada.Client, room, "", f), attach(t, bob.Client, room, "", f)
			by, erased, other := bob.Client, forwarded, original
			switch eraser {
			case "uploader":
				by, erased, other = ada.Client, original, forwarded
			case "admin":
				by = hub.Admin
			}
			by.Delete(t, room.Path("/messages/"+strings.ToUpper(erased.ID))).Is(http.StatusNoContent)
			left := hubtest.Read[client.Message](bob.Get(t, room.Path("/messages/"+other.ID)), http.StatusOK)
			assert.Equal(t, everywhere, len(left.Attachments) == 0, eraser)
			assert.Equal(t, everywhere, bob.Get(t, f.path()).Status == http.StatusNotFound, eraser)
		}
	})
}
