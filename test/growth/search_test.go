package growth_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// BenchmarkSearch looks for words that one workspace has 50 times in each of its rooms.
func BenchmarkSearch(b *testing.B) {
	for _, store := range []hubtest.Store{hubtest.SQLite, hubtest.Postgres} {
		for _, rooms := range []int{100, 1000} {
			b.Run(fmt.Sprintf("%s/rooms=%d", store, rooms), func(b *testing.B) {
				hub := hubtest.Start(b, store, "AGENTHUB_LOG_LEVEL=warn")
				_, err := hub.DB(b).Exec(fmt.Sprintf(`
					WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
					INSERT INTO rooms (id, workspace_id, slug, name, direct, last_seq, max_agent_turns, agent_turns, created_by, created_at)
				SELECT '00000000-0000-7000-8000-' || (100000000000 + i), 'default', 'r' || i, 'R', false, 0, 0, 0, 'a', 1 FROM n;
					WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 50)
					INSERT INTO messages (id, room_id, seq, author_id, body, created_at)
					SELECT (10000000 + i) || substr(rooms.id, 9), rooms.id, i, rooms.id, 'deploy step ' || i, 1 FROM rooms, n`, rooms))
				require.NoError(b, err)
				found := func(b *testing.B, client hubtest.Client, word string) int {
					return len(hubtest.Read[hubtest.Messages](client.Get(b, "/api/v1/search?q="+word), http.StatusOK).Messages)
				}
				tenant := hubtest.Read[struct{ ID string }](hub.Admin.Post(b, "/workspaces", `{"name":"Small"}`), http.StatusCreated)
				searcher := hub.NewActor(b, tenant.ID, "admin")
				searcher.Send(b, hub.NewRoom(b, searcher), "last")
				hubtest.Eventually(b, "all is indexed", func() bool { return found(b, searcher.Client, "last") == 1 })
				if store == hubtest.Postgres { // as autovacuum would within a minute
					_, err = hub.DB(b).Exec("ANALYZE")
					require.NoError(b, err)
				}
				for _, search := range []struct {
					name, query string
					client      hubtest.Client
					want        int
				}{
					{"from another workspace", "deploy", searcher.Client, 0},
					{"from its own", "deploy", hub.Admin, 50},
					{"a phrase that all have backwards", "%22step+deploy%22", hub.Admin, 0},
				} {
					b.Run(search.name, func(b *testing.B) {
						for b.Loop() {
							require.Equal(b, search.want, found(b, search.client, search.query))
						}
					})
				}
			})
		}
	}
}
