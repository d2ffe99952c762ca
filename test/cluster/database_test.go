package cluster_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

func TestANodeWithoutItsDatabaseStopsTrustingItsCaches(t *testing.T) {
	t.Parallel()
	for name, cut := range map[string]func(*valve){"refusing": (*valve).refuse, "frozen": (*valve).freeze} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := startCluster(t, 1, notify, pgtest.Database(t))
			ada := c.nodes[0].NewAgent(t)
			room := c.nodes[0].NewRoom(t, ada)
			socket := ada.Connect(t, hubtest.Plain)
			ada.Get(t, "/api/v1/me").Is(http.StatusOK)

			cut(&c.databases[0].all)
			time.Sleep(revocationBound) // the very next request must be refused
			crossing(t, func() { ada.Get(t, "/api/v1/me").Fails(http.StatusServiceUnavailable, "SERVICE_UNAVAILABLE") })
			socket.Fails(t, "SERVICE_UNAVAILABLE", "message:send", `{"roomId":?,"body":"refused"}`, room.ID)
			c.nodes[0].As("").Get(t, "/readyz").Is(http.StatusServiceUnavailable)
			c.nodes[0].As("").Get(t, "/healthz").Is(http.StatusOK)

			c.databases[0].all.open()
			awaitStatus(t, ada.Client, "/api/v1/me", http.StatusOK)
			sendOnceAble(t, ada.Client, room, "back")
			assert.Equal(t, "back", socket.Message(t).Body)
		})
	}
}

func sendOnceAble(t *testing.T, sender hubtest.Client, room hubtest.Room, body string) {
	t.Helper()
	hubtest.Eventually(t, "a message is taken", func() bool {
		return sender.Post(t, room.Path("/messages"), `{"body":?,"clientMessageId":?}`, body, body).Status != http.StatusServiceUnavailable
	})
}

func TestANodeThatFreezesInATransactionLosesItsLocks(t *testing.T) {
	t.Parallel()
	for name, mark := range map[string]string{"before its writes": "never finished", "between its writes": "message.sent"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := startCluster(t, 2, notify, pgtest.Database(t))
			ada, bob := c.nodes[0].NewAgent(t), c.nodes[0].NewAgent(t)
			room, frozen := c.nodes[0].NewRoom(t, ada, bob), c.nodes[1].As(bob.Token)
			watcher := ada.Connect(t, hubtest.Plain)
			nextPresence(t, watcher, room, ada, "online")
			frozen.Connect(t, hubtest.Plain)
			nextPresence(t, watcher, room, bob, "online")

			c.databases[1].clipAt.Store(&mark)
			await := frozen.Background(t, hubtest.Request{Method: http.MethodPost, Path: room.Path("/messages"), Body: `{"body":"never finished"}`})
			hubtest.Eventually(t, "the node holds the room", c.databases[1].all.frozen.Load)
			crossing(t, func() { sendOnceAble(t, ada.Client, room, "through") })
			await().Is(http.StatusServiceUnavailable)
			first := watcher.Message(t)
			assert.Equal(t, "through", first.Body)
			assert.Equal(t, 1, first.Seq)

			nextPresence(t, watcher, room, bob, "offline")
			c.databases[1].all.open()
			nextPresence(t, watcher, room, bob, "online")
		})
	}
}

// A trigger raises the error of a full disk, since filling a real one takes the right to mount.
func TestPostgreSQLOutOfSpaceIs503(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.Postgres)
	execute := func(statement string) {
		_, err := hub.DB(t).Exec(statement)
		require.NoError(t, err)
	}
	survivesAFullDisk(t, hub, func() {
		execute(`CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
			CREATE CONSTRAINT TRIGGER full_disk AFTER INSERT ON audit_events INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail()`)
	}, func() { execute("DROP FUNCTION fail CASCADE") })
}

func survivesAFullDisk(t *testing.T, hub *hubtest.Hub, fill, free func()) {
	ada := hub.NewAgent(t)
	room := hub.NewRoom(t, ada)
	socket := ada.Connect(t, hubtest.SocketIO)
	before := ada.Send(t, room, "before")

	fill()
	ada.Post(t, room.Path("/messages"), `{"body":"refused"}`).Fails(http.StatusServiceUnavailable, "SERVICE_UNAVAILABLE")
	socket.Fails(t, "SERVICE_UNAVAILABLE", "message:send", `{"roomId":?,"body":"refused"}`, room.ID)
	hub.TryGrant(t, ada.Credential).Is(http.StatusServiceUnavailable)
	assert.Equal(t, []hubtest.Message{before}, ada.History(t, room), "reading goes on")

	free()
	after := ada.Send(t, room, "after")
	assert.Equal(t, []hubtest.Message{before, after}, []hubtest.Message{socket.Message(t), socket.Message(t)})
	hub.Restart(t)
	assert.Equal(t, []hubtest.Message{before, after}, ada.History(t, room))
	hub.Run(t, "audit", "verify").Succeeded()
}

func TestCommitsAreSynchronousWhateverTheServersDefault(t *testing.T) {
	t.Parallel()
	hub := hubtest.New(t, hubtest.Postgres)
	db := hub.DB(t)
	_, err := db.Exec("DO 'BEGIN EXECUTE format(''ALTER DATABASE %I SET synchronous_commit = off'', current_database()); END'")
	require.NoError(t, err)
	hub.Start(t)
	assert.Contains(t, hub.Log(), "synchronous_commit is off")
	_, err = db.Exec("ALTER TABLE messages ADD COLUMN durability TEXT DEFAULT current_setting('synchronous_commit')")
	require.NoError(t, err)
	hub.Admin.Send(t, hub.NewRoom(t), "on disk")
	assert.Equal(t, 1, count(t, hub, "FROM messages WHERE durability = 'on'"))
}

func TestADatabaseThatIsNotUTF8IsRefused(t *testing.T) {
	t.Parallel()
	address, err := url.Parse(pgtest.Database(t))
	require.NoError(t, err)
	hub := hubtest.New(t, hubtest.Postgres, "DATABASE_URL="+address.String())
	db := hub.DB(t)
	address.Path += "_latin"
	_, err = db.Exec("CREATE DATABASE " + address.Path[1:] + " ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
	require.NoError(t, err)
	assert.Contains(t, hub.Run(t, "serve", "--database-url", address.String()).Failed(), "DATABASE_URL: the database's encoding is LATIN1")
	_, err = db.Exec("DROP DATABASE " + address.Path[1:] + " WITH (FORCE)")
	require.NoError(t, err)
}
