// Package hubtest runs the real binary and talks to it as its users do. Every accepted
// request, response and socket event is checked against the hub's descriptions, and a data
// race, a panic or an internal failure in the hub fails the test.
//
//	func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }
//
//	func TestDelivery(t *testing.T) {
//		hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
//			ada, bob := hub.NewAgent(t), hub.NewAgent(t)
//			room := hub.NewRoom(t, ada, bob)
//			socket := bob.Connect(t, hubtest.SocketIO)
//			ada.Post(t, room.Path("/messages"), `{"body":?}`, "hello").Is(201)
//			assert.Equal(t, "hello", socket.Message(t).Body)
//		})
//	}
package hubtest

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

// Patience is how long a test waits for what should happen at once. It is long
// because the race detector and parallel tests share few cores.
const Patience = time.Minute

// Store is a database that the hub can run on.
type Store string

// The stores.
const (
	SQLite   Store = "sqlite"
	Postgres Store = "postgres"
)

// shared holds the hubs of Shared, and what must be undone after the last test.
var shared = struct {
	sync.Mutex
	hubs     map[Store]*Hub
	cleanups []func() error
}{hubs: map[Store]*Hub{}}

// Main runs a package's tests, then stops what they shared.
func Main(m *testing.M) int { return pgtest.Main(suite{m}) }

type suite struct{ tests *testing.M }

func (s suite) Run() int {
	code := s.tests.Run()
	var err error
	for _, hub := range shared.hubs {
		hub.Kill()
		err = errors.Join(err, hub.logErrors())
	}
	for _, cleanup := range shared.cleanups {
		err = errors.Join(err, cleanup())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "FAIL: shared hub:", err)
		return 1
	}
	return code
}

// EachStore makes t parallel and runs test on both stores.
func EachStore(t *testing.T, test func(t *testing.T, store Store)) {
	t.Parallel()
	for _, store := range []Store{SQLite, Postgres} {
		t.Run(string(store), func(t *testing.T) {
			t.Parallel()
			test(t, store)
		})
	}
}

// EachShared is EachStore with the Shared hub of each store.
func EachShared(t *testing.T, test func(t *testing.T, hub *Hub)) {
	EachStore(t, func(t *testing.T, store Store) { test(t, Shared(t, store)) })
}

// Shared returns a hub with the default settings that serves all the package's tests, which
// saves starting one. A test may add to it, but must not stop it or change what others use.
func Shared(t testing.TB, store Store) *Hub {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	if shared.hubs[store] == nil {
		dir, err := os.MkdirTemp("", "agenthub-shared-") //nolint:usetesting // it must outlive this test
		require.NoError(t, err)
		shared.cleanups = append(shared.cleanups, func() error { return os.RemoveAll(dir) })
		hub := newHub(t, store, dir)
		if store == Postgres {
			databaseURL, drop := pgtest.LastingDatabase(t)
			shared.cleanups = append(shared.cleanups, drop)
			hub.Set("DATABASE_URL=" + databaseURL)
		}
		hub.Start(t)
		shared.hubs[store] = hub
	}
	return shared.hubs[store]
}

// Eventually polls until done reports true. Unlike testify's, it calls done on the test's own goroutine.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !done(); time.Sleep(25 * time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "gave up waiting until %s", what)
	}
}

// Unique returns a valid name or slug that no other test uses.
func Unique(prefix string) string { return prefix + "-" + strings.ToLower(rand.Text()[:12]) }

// JSON replaces each ? of template with the JSON form of the next value.
func JSON(template string, values ...any) string {
	var text strings.Builder
	for _, value := range values {
		before, after, found := strings.Cut(template, "?")
		encoded, err := json.Marshal(value)
		if !found || err != nil {
			panic(fmt.Sprintf("cannot put %v into the JSON template: %v", value, err))
		}
		text.WriteString(before)
		text.Write(encoded)
		template = after
	}
	return text.String() + template
}
