package files_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func attach(t *testing.T, c hubtest.Client, room hubtest.Room, body string, files ...storedFile) client.Message {
	t.Helper()
	ids := []string{}
	for _, f := range files {
		ids = append(ids, f.ID)
	}
	return hubtest.Read[client.Message](c.Post(t, room.Path("/messages"), `{"body":?,"attachments":?}`, body, ids), http.StatusCreated)
}

func messagesAt(t *testing.T, c hubtest.Client, path string) []client.Message {
	t.Helper()
	return hubtest.Read[client.Messages](c.Get(t, path), http.StatusOK).Messages
}

func TestDataAndFilesReachEveryReader(t *testing.T) {
	hubtest.EachWire(t, func(t *testing.T, hub *hubtest.Hub, wire hubtest.Wire) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room, word := hub.NewRoom(t, ada, bob), strings.ReplaceAll(hubtest.Unique("w"), "-", "")
		diff, shot := upload(t, ada.Client, "fix.diff", "+ line"), upload(t, ada.Client, "shot.png", png)
		listener := bob.Connect(t, wire)
		const data = `{"big":12345678901234567890123,"list":[1.50,null]}`
		ada.Connect(t, wire).Call(t, "message:send", `{"roomId":?,"body":?,"attachments":?,"data": `+data+`}`, room.ID, word, []string{shot.ID, diff.ID, shot.ID})

		live := hubtest.Take[client.Message](t, listener, "message:new")
		assert.Equal(t, []client.File{shot.File, diff.File}, live.Attachments)
		assert.Equal(t, data, string(live.Data)) //nolint:testifylint // The digits must stay as they were.
		assert.Equal(t, live, hubtest.Take[client.Message](t, bob.Connect(t, wire, "resume", "unread"), "message:new"))
		hubtest.Eventually(t, "it is indexed", func() bool { return len(messagesAt(t, bob.Client, "/api/v1/search?q="+word)) > 0 })
		for _, path := range []string{room.Path("/messages"), room.Path("/messages?after=0"), "/api/v1/inbox", "/api/v1/search?q=" + word} {
			assert.Equal(t, []client.Message{live}, messagesAt(t, bob.Client, path), path)
		}
		assert.NotRegexp(t, "data|attachments|deletedAt", string(ada.Post(t, room.Path("/messages"), `{"body":"plain"}`).Is(http.StatusCreated).Body))
	})
}

func TestAFileIsReadThroughWhatItIsAttachedTo(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob, eve := hub.NewAgent(t), hub.NewAgent(t), hub.NewAgent(t)
		first, second, f := hub.NewRoom(t, ada, bob), hub.NewRoom(t, bob, eve), upload(t, ada.Client, "log", "text")
		refused := func(actors ...hubtest.Actor) {
			t.Helper()
			for _, actor := range actors {
				actor.Get(t, f.path()).Fails(http.StatusNotFound, "FILE_NOT_FOUND")
				actor.Delete(t, f.path()).Fails(http.StatusNotFound, "FILE_NOT_FOUND")
				actor.Post(t, second.Path("/messages"), `{"attachments":[?]}`, f.ID).Invalid("attachments")
			}
		}
		refused(bob, eve)
		attach(t, ada.Client, first, "", f)
		assert.Equal(t, "text", download(t, bob.Client, f))
		bob.Delete(t, f.path()).Fails(http.StatusForbidden, "FORBIDDEN")
		hub.Grant(t, bob.Credential, "messages:write").Post(t, second.Path("/messages"), `{"attachments":[?]}`, f.ID).Invalid("attachments")
		refused(eve)

		attach(t, bob.Client, second, "passing it on", f)
		assert.Equal(t, "text", download(t, eve.Client, f))
		hub.Admin.Delete(t, second.Path("/members/"+eve.ID)).Is(http.StatusNoContent)
		eve.Get(t, f.path()).Is(http.StatusNotFound)

		// An operator reads other workspaces, but their files stay there.
		outsider, operator := hub.NewActor(t, newWorkspace(t, hub), "agent"), hub.NewAdmin(t)
		theirs := upload(t, outsider.Client, "theirs", "text")
		attach(t, outsider.Client, hub.NewRoom(t, outsider), "", theirs)
		assert.Equal(t, "text", download(t, operator.Client, theirs))
		operator.Post(t, hub.NewRoom(t, operator).Path("/messages"), `{"attachments":[?]}`, theirs.ID).Invalid("attachments")

		for _, room := range []hubtest.Room{first, second} {
			assert.Equal(t, "text", download(t, ada.Client, f))
			hub.Admin.Delete(t, room.Path("")).Is(http.StatusNoContent)
		}
		hubtest.Eventually(t, "the file goes with its last room", func() bool { return ada.Get(t, f.path()).Status == http.StatusNotFound })
	})
}

func TestLimitsAndRetriesOfExtras(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		path, f := hub.NewRoom(t, ada).Path("/messages"), upload(t, ada.Client, "log", "text")
		ada.Post(t, path, `{"attachments":[],"data":null}`).Invalid("body")
		ada.Post(t, path, `{"attachments":["log"]}`).Invalid("attachments")
		ada.Post(t, path, `{"attachments":?}`, slices.Repeat([]string{f.ID}, 21)).Invalid("attachments")
		ada.Post(t, path, `{"data":?}`, strings.Repeat("x", 64<<10-2)).Is(http.StatusCreated)
		ada.Post(t, path, `{"data":?}`, strings.Repeat("x", 64<<10-1)).Invalid("data")
		assert.Contains(t, ada.Post(t, path, `{"body":?}`, strings.Repeat("x", 21_000)).Invalid("body"), "agenthub send --file -")

		send := func(data string, files ...string) hubtest.Response {
			return ada.Post(t, path, `{"clientMessageId":"once","body":"see","data":?,"attachments":?}`, json.RawMessage(data), append([]string{}, files...))
		}
		first := hubtest.Read[client.Message](send(`[1]`, f.ID), http.StatusCreated)
		assert.Equal(t, first, hubtest.Read[client.Message](send(`[1]`, upload(t, ada.Client, "log", "text").ID), http.StatusOK))
		other := upload(t, ada.Client, "log", "other text").ID
		for _, response := range []hubtest.Response{send(`[2]`, f.ID), send(`[1]`), send(`[1]`, other), send(`[1]`, f.ID, other)} {
			response.Fails(http.StatusConflict, "IDEMPOTENCY_CONFLICT")
		}
		ada.Delete(t, f.path()).Is(http.StatusNoContent)
		assert.Empty(t, hubtest.Read[client.Message](send(`[1]`, f.ID), http.StatusOK).Attachments)
	})
}

func TestUnattachedFilesAreCappedAndExpire(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_MAX_UNATTACHED_MIB=1")
		ada, db := hub.NewAgent(t), hub.DB(t)
		kept := upload(t, ada.Client, "kept", noise(700_000))
		assert.Equal(t, http.StatusRequestEntityTooLarge, statusOf(t, startUpload(t, hub, ada.Token, 349_000, "")))
		upload(t, hub.NewAgent(t).Client, "another agent's", noise(400_000))
		attach(t, ada.Client, hub.NewRoom(t, ada), "", kept)
		forgotten := upload(t, ada.Client, "forgotten", noise(400_000))

		_, err := db.ExecContext(t.Context(), "UPDATE files SET expires_at = expires_at - 86400000") // a day passes
		require.NoError(t, err)
		hubtest.Eventually(t, "only the attached file is left", func() bool { return count(t, db, "files") == 1 })
		ada.Get(t, forgotten.path()).Is(http.StatusNotFound)
		assert.Len(t, download(t, ada.Client, kept), 700_000)
		assert.Zero(t, count(t, db, "file_chunks WHERE file_id <> $1", kept.ID))
	})
}
