//go:build record

package upgrade_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

var releasedBinary = flag.String("released", "", "the absolute path of the hub, built from the release")

// TestRecord writes testdata. It needs pg_dump, and the hub built from commit 927b28a:
//
//	go test -tags record ./test/upgrade -run TestRecord -released /path/to/agenthub
func TestRecord(t *testing.T) {
	require.FileExists(t, *releasedBinary)
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		var databaseURL string
		if store == hubtest.Postgres {
			databaseURL = pgtest.Database(t)
		}
		hub := hubtest.New(t, store, append(settings, "DATABASE_URL="+databaseURL, "AGENTHUB_AUDIT_SINK="+filepath.Join(t.TempDir(), "audit.jsonl"))...)
		hub.UseBinary(*releasedBinary)
		hub.Start(t)
		db := hub.DB(t)
		execute := func(statement string) {
			_, err := db.Exec(statement)
			require.NoError(t, err)
		}
		// The hub empties these queues at once. Keep their rows, as a crash just before the last step would.
		keepRows, release := "CREATE TRIGGER keep_$1 BEFORE DELETE ON $1 BEGIN SELECT RAISE(IGNORE); END;", "DROP TRIGGER keep_$1;"
		if store == hubtest.Postgres {
			execute("CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'")
			keepRows, release = "CREATE TRIGGER keep BEFORE DELETE ON $1 FOR EACH ROW EXECUTE FUNCTION keep();", "DROP FUNCTION IF EXISTS keep CASCADE;"
		}
		forQueues := func(statement string) string {
			return regexp.MustCompile(`(\w+)`).ReplaceAllString("deleted_rooms workspace_deletions", statement)
		}

		recorded := useEveryFeature(t, hub)
		execute(forQueues(keepRows))
		deleteAWorkspace(t, hub)
		for table, statement := range tableQueries(t, store, db) {
			if store == hubtest.Postgres || table != "nodes" && table != "presence" {
				hubtest.Eventually(t, table+" has a row", func() bool { return len(query(t, db, statement)) > 0 })
			}
		}
		recorded.Responses = readEverything(t, hub, recorded)
		hub.Kill()
		execute(forQueues(release))

		var content []byte
		if store == hubtest.SQLite {
			execute("PRAGMA wal_checkpoint(TRUNCATE)")
			content = readFile(t, filepath.Join(hub.DataDir, "agenthub.db"))
		} else {
			content = dump(t, databaseURL)
		}
		save(t, store, content, recorded)
	})
}

// dump returns plain SQL, without the commands that only psql understands.
func dump(t *testing.T, databaseURL string) []byte {
	script, err := exec.Command("pg_dump", "--inserts", "--no-owner", "--no-privileges", databaseURL).Output()
	require.NoError(t, err)
	return regexp.MustCompile(`(?m)^\\(un)?restrict .*$`).ReplaceAll(script, nil)
}

func save(t *testing.T, store hubtest.Store, database []byte, recorded recording) {
	var compressed bytes.Buffer
	writer := gzip.NewWriter(&compressed)
	_, err := writer.Write(database)
	require.NoError(t, err)
	require.NoError(t, writer.Close())
	require.NoError(t, os.WriteFile(databaseFile(store), compressed.Bytes(), 0o644))
	encoded, err := json.MarshalIndent(recorded, "", "  ")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(recordingFile(store), append(encoded, '\n'), 0o644))
}
