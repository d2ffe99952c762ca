package frozenstore_test

import (
	"net/http"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestFilesAndForgettingAreOff(t *testing.T) {
	t.Parallel()
	hub := startFrozen(t, hubtest.SQLite)
	room := hub.NewRoom(t)
	plain := hub.Admin.Send(t, room, "plain messages work")
	for _, response := range []hubtest.Response{
		hub.Admin.Post(t, "/api/v1/files", "text"),
		hub.Admin.Post(t, room.Path("/messages"), `{"body":"it would be dropped","data":1}`),
		hub.Admin.Post(t, room.Path("/messages"), `{"attachments":[?]}`, plain.ID),
		hub.Admin.Delete(t, room.Path("/messages/"+plain.ID)),
		hub.Admin.Patch(t, room.Path(""), `{"retentionDays":1}`),
	} {
		response.Fails(http.StatusNotImplemented, "FEATURE_UNSUPPORTED")
	}
}
