package frozenstore_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestRoomsWorkWithoutTheirOptionalPorts(t *testing.T) {
	t.Parallel()
	hub := startFrozen(t, hubtest.SQLite)
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	room := hub.NewRoom(t, ada, bob)
	ada.Send(t, room, "plain")
	ada.Send(t, room, "@"+bob.Name)
	assert.Len(t, hubtest.Read[hubtest.Messages](bob.Get(t, "/api/v1/inbox"), http.StatusOK).Messages, 2)
	assert.Equal(t, []string{"@" + bob.Name}, hubtest.Read[hubtest.Messages](bob.Get(t, "/api/v1/inbox?mentions=true"), http.StatusOK).Bodies())
	assert.Contains(t, string(bob.Get(t, "/api/v1/directory").Body), `"online":true`)

	for _, request := range []hubtest.Request{
		{Method: http.MethodGet, Path: "/api/v1/inbox?addressed=true"},
		{Method: http.MethodPut, Path: "/api/v1/me/activity", Body: `{"state":"idle"}`},
		{Method: http.MethodPost, Path: "/api/v1/rooms", Body: `{"slug":"own","name":"Own","owned":true}`},
		{Method: http.MethodGet, Path: "/api/v1/workspaces/default/room-policy"},
	} {
		hub.Admin.Do(t, request).Fails(http.StatusNotImplemented, "FEATURE_UNSUPPORTED")
	}
}
