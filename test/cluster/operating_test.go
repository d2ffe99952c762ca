package cluster_test

import (
	"bytes"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

func TestAStreamedBackupIsRestoredBesideAStaleLog(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, publicURL)
	assert.Contains(t, hub.Process().Stdout(), "Its data is in SQLite")
	p, file := makePast(t, hub), filepath.Join(t.TempDir(), "hub.db")
	backup, err := hub.Command("backup", "-").Output()
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(file, backup, 0o600))
	p.ada.Send(t, p.room, "after the backup")
	assert.Contains(t, hub.Run(t, "restore", file).Failed(), "stop it first")
	hub.Kill()
	require.FileExists(t, filepath.Join(hub.DataDir, "agenthub.db-wal"))

	restore := func(content []byte, flags ...string) hubtest.Result {
		command := hub.Command(append([]string{"restore", "-"}, flags...)...)
		command.Stdin = bytes.NewReader(content)
		return hubtest.Run(t, command)
	}
	for _, broken := range [][]byte{nil, []byte("not a database at all"), backup[:len(backup)/2]} {
		assert.Contains(t, restore(broken).Failed(), "not a whole AgentHub backup")
	}
	assert.Contains(t, restore(backup, "--master-key", "another-master-key-of-the-same-length").Failed(), "needs its own master key")
	assert.Contains(t, restore(backup).Succeeded(), "replaced-")
	hub.Start(t)
	p.livesOnIn(t, hub)

	kept, err := filepath.Glob(filepath.Join(hub.DataDir, "*-[0-9]*"))
	require.NoError(t, err)
	require.Len(t, kept, 1, "only the replaced database is left behind")
	old := hubtest.Start(t, hubtest.SQLite, publicURL, "AGENTHUB_DATA_DIR="+kept[0])
	assert.Len(t, old.Admin.History(t, p.room), len(p.messages)+1)
}

func TestAMoveReplacesAHubThatWasStartedByMistake(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, publicURL)
	p := makePast(t, hub)
	hub.Stop(t)
	empty := hubtest.Start(t, hubtest.Postgres, publicURL, "AGENTHUB_DATA_DIR="+hub.DataDir)
	assert.Regexp(t, `(?s)WARN.*migrate-store`, empty.Log())
	assert.Contains(t, empty.Process().Stdout(), "Its data is in PostgreSQL")
	hubtest.Eventually(t, "the node has reported", func() bool { return count(t, empty, "FROM nodes") == 1 })
	assert.Contains(t, empty.Run(t, "migrate-store").Failed(), "stop it first")
	empty.Stop(t)
	empty.Run(t, "migrate-store").Succeeded()
	empty.Start(t)
	p.livesOnIn(t, empty)
}

func TestAQuotedMasterKey(t *testing.T) {
	t.Parallel()
	const key = "a-master-key-in-a-docker-env-file-01"
	hub := hubtest.Start(t, hubtest.SQLite, `AGENTHUB_MASTER_KEY="`+key+`"`, "AGENTHUB_MASTRE_KEY=s3cr3t")
	assert.Contains(t, hub.Log(), `"variable":"AGENTHUB_MASTRE_KEY","nearest":"AGENTHUB_MASTER_KEY"`)
	assert.NotContains(t, hub.Log(), "s3cr3t")
	hub.Run(t, "audit", "verify", "--master-key", key).Succeeded()

	// One pair of quotes is removed, so this makes a database as earlier versions did from one pair.
	earlier := hubtest.Start(t, hubtest.SQLite, `AGENTHUB_MASTER_KEY='"`+key+`"'`)
	assert.Contains(t, earlier.Run(t, "audit", "verify", "--master-key", key).Failed(), "does not fit")
	earlier.Run(t, "audit", "verify", "--master-key", `"`+key+`"`).Succeeded()
}

func TestADatabaseThatIsNotTheHubsIsRefusedByName(t *testing.T) {
	t.Parallel()
	for _, foreign := range []string{
		"CREATE TABLE schema_migrations (version BIGINT, dirty BOOLEAN); INSERT INTO schema_migrations VALUES (20240101, FALSE)",
		"CREATE TABLE schema_migrations (version TEXT)",
		"CREATE TABLE schema_migrations (version BIGINT, applied_at BIGINT); INSERT INTO schema_migrations VALUES (1, 1)",
	} {
		hub := hubtest.New(t, hubtest.Postgres)
		_, err := hub.DB(t).Exec(foreign)
		require.NoError(t, err)
		assert.Contains(t, hub.Run(t, "serve").Failed(), "not an AgentHub database")
	}
}

func TestARoleWithoutGrantsAndWithFewConnections(t *testing.T) {
	t.Parallel()
	address, err := url.Parse(pgtest.Database(t))
	require.NoError(t, err)
	hub, role := hubtest.New(t, hubtest.Postgres, "DATABASE_URL="+address.String()), hubtest.Unique("hub")
	owner := hub.DB(t)
	_, err = owner.Exec(`CREATE ROLE "` + role + `" LOGIN PASSWORD 'secret' CONNECTION LIMIT 10`)
	require.NoError(t, err)
	t.Cleanup(func() {
		hub.Kill()
		_, err := owner.Exec(`DROP OWNED BY "` + role + `"; DROP ROLE "` + role + `"`)
		assert.NoError(t, err)
	})
	address.User = url.UserPassword(role, "secret")
	hub.Set("DATABASE_URL=" + address.String())
	_, err = owner.Exec(regexp.MustCompile(`GRANT .*`).FindString(hub.Run(t, "serve").Failed()))
	require.NoError(t, err)
	for _, settings := range [][]string{{"AGENTHUB_DATABASE_CONNECTIONS=2"}, {"AGENTHUB_DATABASE_CONNECTIONS=", "DATABASE_URL=" + address.String() + "&pool_max_conns=5"}} {
		hub.Set(settings...)
		hub.Start(t)
		workHard(t, hub)
		require.NoError(t, pgtest.Execute(address.String(), "SELECT 1"), "a connection is left for pg_dump")
		hub.Stop(t)
	}
	assert.Contains(t, hub.Log(), "AGENTHUB_DATABASE_CONNECTIONS")
}
