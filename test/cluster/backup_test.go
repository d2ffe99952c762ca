package cluster_test

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

const publicURL = "AGENTHUB_PUBLIC_URL=http://hub.test"

// past is what a hub must still have after a restore or a move.
type past struct {
	ada, revoked hubtest.Actor
	apiToken     string
	room         hubtest.Room
	messages     []hubtest.Message
}

func makePast(t *testing.T, hub *hubtest.Hub) past {
	p := past{ada: hub.NewAgent(t), revoked: hub.NewAgent(t)}
	p.apiToken, p.room = hub.NewAPIToken(t, p.ada.Agent).Token, hub.NewRoom(t, p.ada)
	hub.Admin.Delete(t, p.revoked.Credential.Path("")).Is(http.StatusNoContent)
	hub.Admin.Post(t, "/workspaces", `{"name":"child","parent_id":"default"}`).Is(http.StatusCreated)
	p.ada.Post(t, "/api/v1/proposals", `{"intent":"move","actions":[{"to":"postgres"}]}`).Is(http.StatusCreated)
	for _, body := range []string{"the heron waits", "tab\t, \\N, 'quotes' and 🙂\n\\.", "123"} {
		p.messages = append(p.messages, p.ada.Send(t, p.room, body))
	}
	hubtest.Eventually(t, "the messages are indexed", func() bool { return len(p.search(t, hub, "123")) == 1 })
	return p
}

func (p past) search(t *testing.T, hub *hubtest.Hub, word string) []string {
	return hubtest.Read[hubtest.Messages](hub.As(p.ada.Token).Get(t, "/api/v1/search?q="+word), http.StatusOK).Bodies()
}

func (p past) livesOnIn(t *testing.T, hub *hubtest.Hub) {
	for _, caller := range []hubtest.Client{hub.As(p.ada.Token), hub.Grant(t, p.ada.Credential), hub.Login(t, p.apiToken)} {
		assert.Equal(t, p.messages, caller.History(t, p.room))
	}
	hub.As(p.revoked.Token).Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
	assert.Equal(t, []string{"the heron waits"}, p.search(t, hub, "heron"))

	assert.Equal(t, len(p.messages)+1, hub.As(p.ada.Token).Send(t, p.room, "the heron flies").Seq)
	hubtest.Eventually(t, "a new message is found too", func() bool { return len(p.search(t, hub, "heron")) == 2 })
	hub.Run(t, "audit", "verify").Succeeded()
}

func TestABackupOfARunningHubCanBeRestored(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, publicURL)
	p := makePast(t, hub)
	busyRoom := hub.NewRoom(t, p.ada)
	var stop atomic.Bool
	var writer sync.WaitGroup
	writer.Go(func() {
		for !stop.Load() {
			_, err := p.ada.Try(t, hubtest.Request{Method: http.MethodPost, Path: busyRoom.Path("/messages"), Body: `{"body":"meanwhile"}`})
			assert.NoError(t, err)
		}
	})
	before := p.ada.Send(t, busyRoom, "before the backup")
	folder := t.TempDir()
	file := filepath.Join(folder, "it's a backup?.db")
	result := hub.Run(t, "backup", file)
	stop.Store(true)
	writer.Wait()
	assert.Contains(t, result.Succeeded(), "master key")
	info, err := os.Stat(file)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode().Perm())

	assert.Contains(t, hub.Run(t, "backup", file).Failed(), "already exists")
	assert.Contains(t, hub.Run(t, "backup").Failed(), "name one file")
	assert.Contains(t, hub.Run(t, "backup", filepath.Join(folder, "missing", "x.db")).Failed(), "cannot write in")
	assert.Contains(t, hub.Run(t, "backup", "x.db", "--data-dir", folder).Failed(), "no database at")
	assert.Contains(t, hub.Run(t, "backup", "x.db", "--database-url", pgtest.Database(t)).Failed(), "pg_dump")
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Len(t, entries, 1, "nothing else is left behind")

	require.NoError(t, os.Rename(file, filepath.Join(folder, "agenthub.db")))
	restored := hubtest.Start(t, hubtest.SQLite, publicURL, "AGENTHUB_DATA_DIR="+folder)
	p.livesOnIn(t, restored)
	kept := restored.Admin.History(t, busyRoom)
	assert.Contains(t, kept, before)
	assert.Equal(t, len(kept)+1, restored.Admin.Send(t, busyRoom, "after the restore").Seq)
}

func TestADumpOfARunningHubCanBeRestored(t *testing.T) {
	t.Parallel()
	const advice = "install PostgreSQL's client programs (apt-get install postgresql-client)"
	dump, restore := need.Program(t, "pg_dump", advice), need.Program(t, "pg_restore", advice)
	source, target, file := pgtest.Database(t), pgtest.Database(t), filepath.Join(t.TempDir(), "hub.dump")
	p := makePast(t, hubtest.Start(t, hubtest.Postgres, publicURL, "DATABASE_URL="+source))
	hubtest.Run(t, exec.Command(dump, "--format=custom", "--file="+file, source)).Succeeded()
	hubtest.Run(t, exec.Command(restore, "--no-owner", "--dbname="+target, file)).Succeeded()
	p.livesOnIn(t, hubtest.Start(t, hubtest.Postgres, publicURL, "DATABASE_URL="+target))
}

func TestAHubMovesToPostgreSQL(t *testing.T) {
	t.Parallel()
	hub, target := hubtest.Start(t, hubtest.SQLite, publicURL), pgtest.Database(t)
	moved := hubtest.New(t, hubtest.Postgres, publicURL, "DATABASE_URL="+target)
	p := makePast(t, hub)
	move := []string{"migrate-store", "--database-url", target}
	assert.Contains(t, hub.Run(t, move...).Failed(), "stop it first")
	hub.Kill()
	assert.Contains(t, hub.Run(t, "migrate-store").Failed(), "DATABASE_URL")
	assert.Contains(t, hub.Run(t, append(move, "--master-key", "another-master-key-of-the-same-length")...).Failed(), "AGENTHUB_MASTER_KEY")

	// A message that PostgreSQL cannot take stops the move halfway, as an interrupt would.
	_, err := hub.DB(t).Exec("UPDATE messages SET body = body || char(0) WHERE seq = 3")
	require.NoError(t, err)
	assert.Regexp(t, `(?s)agents +3 rows done.*copy messages`, hub.Run(t, move...).Failed())
	assert.Zero(t, count(t, moved, "FROM agents"))
	_, err = hub.DB(t).Exec("UPDATE messages SET body = '123' WHERE seq = 3")
	require.NoError(t, err)

	result := hub.Run(t, move...)
	assert.Contains(t, result.Succeeded(), "the audit log is intact")
	assert.Equal(t, strconv.Itoa(len(p.messages)), regexp.MustCompile(`\nmessages +(\d+) rows done`).FindStringSubmatch(result.Stderr)[1])
	again := hub.Run(t, move...)
	assert.Equal(t, result.Succeeded(), again.Succeeded())
	assert.Contains(t, again.Stderr, "an earlier run")

	moved.Start(t)
	p.livesOnIn(t, moved)

	for _, command := range [][]string{{"serve"}, {"backup", filepath.Join(t.TempDir(), "stale.db")}, {"admin-token"}} {
		assert.Contains(t, hub.Run(t, command...).Failed(), "was moved to PostgreSQL")
	}
	require.NoError(t, os.Remove(filepath.Join(hub.DataDir, "agenthub.db.moved")))
	hub.Run(t, "admin-token").Succeeded()
	assert.Contains(t, hub.Run(t, move...).Failed(), "already holds a hub")
	_, err = hub.DB(t).Exec("UPDATE audit_events SET actor_id = 'someone else' WHERE pos = 2")
	require.NoError(t, err)
	assert.Contains(t, hub.Run(t, "migrate-store", "--database-url", pgtest.Database(t)).Failed(), "audit log did not pass")
}

func count(t *testing.T, hub *hubtest.Hub, from string) (rows int) {
	t.Helper()
	db := hub.DB(t)
	defer db.Close()
	require.NoError(t, db.QueryRow("SELECT count(*) "+from).Scan(&rows))
	return rows
}
