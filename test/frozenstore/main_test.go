// Package frozenstore_test runs the hub on a store that has only the released storage ports, as an outside store does.
// All released features must work on it. A feature that needs a newer port adds a file here, to show that it is off:
//
//	func TestNotesAreOff(t *testing.T) {
//		t.Parallel()
//		hub := startFrozen(t, hubtest.SQLite)
//		hub.Admin.Get(t, "/api/v1/notes").Is(http.StatusNotImplemented)
//	}
package frozenstore_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/bootstrap"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// runAsHub is the environment variable that makes this test binary act as the hub, which saves building another program.
const runAsHub = "TEST_RUN_AS_FROZEN_HUB"

func TestMain(m *testing.M) {
	if os.Getenv(runAsHub) != "" {
		bootstrap.Main(fx.Decorate(func(builtIn ports.Database) ports.Database { return frozenDatabase{builtIn} }))
	}
	os.Exit(hubtest.Main(m))
}

// startFrozen is hubtest.Start with a frozenDatabase around the store.
func startFrozen(t *testing.T, store hubtest.Store, settings ...string) *hubtest.Hub {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	hub := hubtest.New(t, store, append(settings, runAsHub+"=true")...)
	hub.UseBinary(self)
	hub.Start(t)
	return hub
}

func TestTheStorageSuiteNeedsNoNewerPort(t *testing.T) {
	t.Parallel()
	porttest.Storage(t, func(t *testing.T) ports.Storage {
		builtIn, err := sqlite.Open(filepath.Join(t.TempDir(), "hub.db"))
		require.NoError(t, err)
		database := frozenDatabase{builtIn}
		t.Cleanup(func() { require.NoError(t, database.Close()) })
		require.NoError(t, database.Migrate(t.Context()))
		return database.Storage()
	})
}
