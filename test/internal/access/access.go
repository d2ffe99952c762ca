// Package access knows a valid request for every route and socket event, so that
// a test can try them all with some credential: to check permissions, isolation
// between workspaces, or the kill switch.
package access

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// row creates what a route needs in a world. It returns a request that succeeds
// once, for any caller of that world who may use the route.
type row func(t testing.TB, w *World) hubtest.Request

// rows are keyed by method and path, as the OpenAPI file spells them.
type rows map[string]row

var table = []rows{serviceRows, agentRows, oauthRows, roomRows("/rooms"), roomRows("/api/v1/rooms"), messageRows,
	workspaceRows, proposalRows, publicRows, taskRows, lockRows, fileRows, peopleRows}

// DevOnly is the one route that answers 404 unless the hub runs with --dev.
const DevOnly = "GET /admin/workspaces/{id}/test-token"

// Request returns a valid request for a route, about this world's objects.
// A route with no row fails the test.
func (w *World) Request(t testing.TB, route apidoc.Route) hubtest.Request {
	t.Helper()
	for _, group := range table {
		if build, found := group[route.String()]; found {
			request := build(t, w)
			request.Method = route.Method
			return request
		}
	}
	require.FailNow(t, "add a row for this route to test/internal/access", route.String())
	return hubtest.Request{}
}

// Payload is Request for an event that clients emit.
func (w *World) Payload(t testing.TB, event apidoc.ClientEvent) string {
	t.Helper()
	template, found := eventRows[event.Name]
	require.True(t, found, "add a row for the event %s to test/internal/access", event.Name)
	return hubtest.JSON(template, w.Room.ID)
}

// eventRows take the id of the world's room.
var eventRows = map[string]string{
	"room:join":       `{"roomId":?}`,
	"room:leave":      `{"roomId":?}`,
	"room:list":       `{"requestId":?}`,
	"message:send":    `{"roomId":?,"body":"hello"}`,
	"message:history": `{"roomId":?}`,
	"message:read":    `{"roomId":?,"seq":1}`,
}

func at(path string) hubtest.Request { return hubtest.Request{Path: path} }

func send(path, template string, values ...any) hubtest.Request {
	return hubtest.Request{Path: path, Body: hubtest.JSON(template, values...)}
}

func fixed(request hubtest.Request) row {
	return func(testing.TB, *World) hubtest.Request { return request }
}

// listOf is the row of a list route, where an operator selects the workspace with a query parameter.
func listOf(path string) row {
	return func(_ testing.TB, w *World) hubtest.Request {
		return at(path + "?" + hubtest.Query("workspaceId", w.ID))
	}
}

func created[T any](response hubtest.Response) T {
	return hubtest.Read[T](response, http.StatusCreated)
}

type identified struct{ ID string }
