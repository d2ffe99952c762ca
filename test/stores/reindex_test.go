package stores_test

import (
	"database/sql"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/ports"
)

// The rows are those that the migration leaves behind for messages that the old index holds.
func TestTheOldIndexAnswersUntilAMessageIsIndexedAgain(t *testing.T) {
	for _, database := range databases {
		t.Run(database, func(t *testing.T) {
			t.Parallel()
			address, driver, words := newAddress(t, database), "pgx", "(pos, words) SELECT pos, 'old straße'::tsvector"
			if database == "sqlite" {
				address, driver, words = t.TempDir()+"/hub.db", "sqlite", "(rowid, words) SELECT pos, 'old straße'"
			}
			store := open(t, database, address)
			db, err := sql.Open(driver, address)
			require.NoError(t, err)
			defer db.Close()
			const count = 2500
			_, err = db.ExecContext(t.Context(), `
				INSERT INTO rooms (id, workspace_id, slug, name, direct, last_seq, max_agent_turns, agent_turns, created_by, created_at)
				VALUES ('r', 'default', 'r', 'R', false, 0, 0, 0, 'a', 1);
				WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2500)
				INSERT INTO messages (id, room_id, seq, author_id, body, created_at) SELECT 'm' || i, 'r', i, 'a', 'Old Straße', 1 FROM n;
				INSERT INTO message_words `+words+` FROM messages;
				INSERT INTO counters (name, value) VALUES ('search terms', 2500), ('search words', 2500);
				INSERT INTO messages (id, room_id, seq, author_id, body, created_at) VALUES ('new', 'r', 2501, 'a', 'Fresh', 1)`)
			require.NoError(t, err)
			found := func(text string) int {
				messages, err := store.Search.Find(t.Context(), ports.SearchQuery{Text: text, WorkspaceID: "default", Limit: 2 * count})
				require.NoError(t, err)
				return len(messages)
			}
			for i, want := range [][]int{{count, 0, 0}, {count, 2000, 1}, {count, count, 1}} {
				require.Equal(t, want, []int{found("old"), found("STRASSE"), found("fresh")})
				more, err := store.Search.Index(t.Context())
				require.NoError(t, err)
				require.Equal(t, i == 0, more)
			}
			var left int
			require.NoError(t, db.QueryRowContext(t.Context(), "SELECT count(*) FROM message_words").Scan(&left))
			require.Zero(t, left)
		})
	}
}
