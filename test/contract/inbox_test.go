package contract_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func inbox(t *testing.T, reader hubtest.Actor, query string) hubtest.Messages {
	t.Helper()
	return ok[hubtest.Messages](reader.Get(t, "/api/v1/inbox"+query))
}

func TestTheInboxHoldsOthersUnreadMessages(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		red, blue := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada, bob)
		ada.Send(t, red, "red 1")
		ada.Send(t, blue, "blue 1")
		bob.Send(t, red, "his own")
		ada.Post(t, red.Path("/messages"), `{"body":"red 3","mentions":[?]}`, bob.ID).Is(http.StatusCreated)
		ada.Send(t, hub.NewRoom(t, ada), "not for him")

		first := inbox(t, bob, "?limit=2")
		assert.Equal(t, []string{"red 1", "blue 1"}, first.Bodies())
		assert.True(t, first.HasMore)
		rest := inbox(t, bob, "?"+hubtest.Query("cursor", first.NextCursor))
		assert.Equal(t, []string{"red 3"}, rest.Bodies())
		assert.False(t, rest.HasMore)
		assert.Empty(t, inbox(t, bob, "?"+hubtest.Query("cursor", rest.NextCursor)).Messages)
		assert.Equal(t, []string{"red 3"}, inbox(t, bob, "?mentions=true").Bodies())
		assert.Len(t, inbox(t, bob, "").Messages, 3, "reading marks nothing")

		bob.Post(t, red.Path("/read"), `{"seq":3}`).Is(http.StatusNoContent)
		bob.Post(t, red.Path("/read"), `{"seq":0}`).Is(http.StatusNoContent)
		assert.Equal(t, []string{"blue 1"}, inbox(t, bob, "").Bodies(), "the position only moves forward")
		bob.Connect(t, hubtest.SocketIO).Call(t, "message:read", `{"roomId":?,"seq":1}`, blue.ID)
		assert.Empty(t, inbox(t, bob, "").Messages)

		bob.Post(t, blue.Path("/read"), `{"seq":1000}`) // whether refused or cut short, it must hide nothing
		ada.Send(t, blue, "blue 2")
		assert.Equal(t, []string{"blue 2"}, inbox(t, bob, "").Bodies())

		for _, bad := range []string{"wait=61", "wait=-1", "limit=0", "mentions=perhaps", "cursor=nonsense!"} {
			field, _, _ := strings.Cut(bad, "=")
			bob.Get(t, "/api/v1/inbox?"+bad).Invalid(field)
		}
		bob.Post(t, red.Path("/read"), `{}`).Invalid("seq")
	})
}

// longPoll starts a wait of a minute. It returns after a wait of a second has run out, by when the long one is under way.
func longPoll(t *testing.T, reader hubtest.Actor, query string) (await func() hubtest.Response) {
	t.Helper()
	await = reader.Background(t, get("/api/v1/inbox?wait=60"+query))
	began := time.Now()
	assert.Empty(t, inbox(t, reader, "?wait=1"+query).Messages)
	assert.GreaterOrEqual(t, time.Since(began), time.Second, "an empty inbox holds the request")
	return await
}

func TestALongPollEndsWithTheMessageItWaitsFor(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		await := longPoll(t, bob, "&mentions=true")
		room := hub.NewRoom(t, ada, bob)
		ada.Send(t, room, "for no one")
		ada.Post(t, room.Path("/messages"), `{"body":"wake up","mentions":[?]}`, bob.ID).Is(http.StatusCreated)
		assert.Equal(t, []string{"wake up"}, ok[hubtest.Messages](await()).Bodies())
	})
}

func TestAMemberRemovedDuringALongPollGetsNothingMore(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		left, kept := hub.NewRoom(t, ada, bob), hub.NewRoom(t, ada, bob)
		await := longPoll(t, bob, "")
		hub.Admin.Delete(t, left.Path("/members/"+bob.ID)).Is(http.StatusNoContent)
		ada.Send(t, left, "behind his back")
		ada.Send(t, kept, "to his face")
		assert.Equal(t, []string{"to his face"}, ok[hubtest.Messages](await()).Bodies())
	})
}

func TestACredentialRevokedDuringALongPollGetsNothingMore(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob)
		await := longPoll(t, bob, "")
		hub.Admin.Delete(t, bob.Credential.Path("")).Is(http.StatusNoContent)
		ada.Send(t, room, "too late")
		await().Fails(http.StatusUnauthorized, "UNAUTHORIZED")
	})
}
