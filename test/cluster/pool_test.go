package cluster_test

import (
	"net/http"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

// workHard sends and runs tasks from many goroutines at once, and requires that every request succeeds.
func workHard(t *testing.T, hub *hubtest.Hub) {
	ada := hub.NewAgent(t)
	room := hub.NewRoom(t, ada)
	var workers sync.WaitGroup
	for range 20 {
		workers.Go(func() {
			for _, request := range slices.Repeat([]hubtest.Request{
				{Method: http.MethodPost, Path: room.Path("/messages"), Body: `{"body":"busy"}`},
				{Method: http.MethodGet, Path: room.Path("/messages?limit=1")},
				{Method: http.MethodPost, Path: "/api/v1/tasks", Body: `{"title":"busy"}`},
				{Method: http.MethodPost, Path: "/api/v1/tasks/claim", Body: `{}`},
				{Method: http.MethodPost, Path: "/api/v1/proposals", Body: `{"intent":"busy"}`},
			}, 2) {
				response, err := ada.Try(t, request)
				if assert.NoError(t, err) {
					assert.Less(t, response.Status, 300, response)
				}
			}
		})
	}
	workers.Wait()
	assert.Len(t, ada.History(t, room), 40)
}

func TestAHubWorksBehindPgBouncer(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"session", "transaction"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			direct := pgtest.Database(t)
			hub := hubtest.New(t, hubtest.Postgres, publicURL, "DATABASE_URL="+pgtest.Bouncer(t, direct, mode))
			if mode == "transaction" {
				assert.Regexp(t, "transaction mode.*AGENTHUB_BUS_DATABASE_URL.*NATS_URL", hub.Run(t, "serve").Failed())
				hub.Set("AGENTHUB_BUS_DATABASE_URL=" + direct)
			}
			hub.Start(t)
			p := makePast(t, hub)
			workHard(t, hub)
			hub.Kill()
			hub.Start(t)
			p.livesOnIn(t, hub)
			assert.NotContains(t, hub.Log(), `"level":"ERROR"`)
		})
	}
}
