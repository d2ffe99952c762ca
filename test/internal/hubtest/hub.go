package hubtest

import (
	"database/sql"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib" // the "pgx" driver of DB
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	_ "modernc.org/sqlite" // the "sqlite" driver of DB

	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

// AdminToken is the API token of the agent "admin" on every test hub.
const AdminToken = "ah_live_test_0123456789abcdefghijklmnopqrstuvwxyzABCDEF"

// Hub is one server with its data, across any number of restarts.
type Hub struct {
	Store   Store
	DataDir string
	// URL and Admin are set by the first start, and stay the same.
	URL   string
	Admin Client

	binary   string
	settings map[string]string
	runs     []*Process
}

// Start runs a hub for this test alone, on an empty database. Settings are as for Set.
func Start(t testing.TB, store Store, settings ...string) *Hub {
	t.Helper()
	hub := New(t, store, settings...)
	hub.Start(t)
	return hub
}

// New prepares a hub as Start does, but leaves it stopped. On Postgres it
// gets a new database unless the settings name one.
func New(t testing.TB, store Store, settings ...string) *Hub {
	t.Helper()
	hub := newHub(t, store, t.TempDir())
	hub.Set(settings...)
	if store == Postgres && hub.settings["DATABASE_URL"] == "" {
		hub.Set("DATABASE_URL=" + pgtest.Database(t))
	}
	t.Cleanup(func() {
		hub.Kill()
		assert.NoError(t, hub.logErrors())
		if log := hub.Log(); t.Failed() {
			t.Logf("the hub's log ends:\n%s", log[max(0, len(log)-4000):])
		}
	})
	return hub
}

func newHub(t testing.TB, store Store, dir string) *Hub {
	t.Helper()
	hub := &Hub{Store: store, DataDir: filepath.Join(dir, "data"), binary: Binary(t), settings: map[string]string{}}
	hub.Set("PORT=0", "AGENTHUB_DATA_DIR="+hub.DataDir, "AGENTHUB_ADMIN_TOKEN="+AdminToken, "AGENTHUB_RATE_LIMITS=off",
		"AGENTHUB_MASTER_KEY=a-master-key-that-only-tests-ever-use", "AGENTHUB_LOG_FORMAT=json",
		"AGENTHUB_TOKEN_ALG=ES256", // making an RSA key takes seconds under the race detector
		"GORACE=atexit_sleep_ms=0", "PATH="+os.Getenv("PATH"), "HOME="+dir)
	return hub
}

// Set changes environment variables, each given as NAME=value, for later starts
// and commands. "NAME=" unsets one, which brings back the hub's own default.
func (h *Hub) Set(settings ...string) {
	for _, setting := range settings {
		if name, value, _ := strings.Cut(setting, "="); value == "" {
			delete(h.settings, name)
		} else {
			h.settings[name] = value
		}
	}
}

// Node starts a second server on this hub's PostgreSQL database, with the same issuer.
func (h *Hub) Node(t testing.TB, settings ...string) *Hub {
	t.Helper()
	own := slices.Concat(h.environment(), []string{"PORT=0", "AGENTHUB_DATA_DIR=" + t.TempDir(), "AGENTHUB_PUBLIC_URL=" + h.Issuer()})
	return Start(t, h.Store, append(own, settings...)...)
}

// Issuer is the hub's public URL.
func (h *Hub) Issuer() string {
	if given := h.settings["AGENTHUB_PUBLIC_URL"]; given != "" {
		return given
	}
	return strings.Replace(h.URL, "127.0.0.1", "localhost", 1)
}

// Command prepares `agenthub args...` with this hub's settings.
func (h *Hub) Command(args ...string) *exec.Cmd {
	cmd := child.Command(syscall.SIGKILL, h.binary, args...)
	cmd.Env, cmd.Dir = h.environment(), filepath.Dir(h.DataDir)
	return cmd
}

// Run runs `agenthub args...` with this hub's settings to its end.
func (h *Hub) Run(t testing.TB, args ...string) Result {
	t.Helper()
	return Run(t, h.Command(args...))
}

// DB opens the hub's database, which may be in use. Both stores take $1 placeholders.
func (h *Hub) DB(t testing.TB) *sql.DB {
	t.Helper()
	driver, source := "pgx", h.settings["DATABASE_URL"]
	if h.Store == SQLite {
		driver, source = "sqlite", "file:"+filepath.Join(h.DataDir, "agenthub.db")+"?mode=rw&_pragma=busy_timeout(30000)"
	}
	db, err := sql.Open(driver, source)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, db.Close()) })
	return db
}

func (h *Hub) environment() (variables []string) {
	for _, name := range slices.Sorted(maps.Keys(h.settings)) {
		variables = append(variables, name+"="+h.settings[name])
	}
	return variables
}
