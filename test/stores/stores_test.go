// Package stores_test runs the storage conformance suite, and the storage benchmarks, on both databases.
package stores_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/postgres"
	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

var databases = []string{"sqlite", "postgres"}

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

func TestConformance(t *testing.T) {
	for _, database := range databases {
		t.Run(database, func(t *testing.T) {
			t.Parallel()
			porttest.Storage(t, func(t *testing.T) ports.Storage { return open(t, database, newAddress(t, database)) })
		})
	}
}

// newAddress is the file or URL of an empty database.
func newAddress(t testing.TB, database string) string {
	if database == "sqlite" {
		return filepath.Join(t.TempDir(), "a name with ?, # and %41.db")
	}
	return pgtest.Database(t)
}

func open(t testing.TB, database, address string) ports.Storage {
	connect := postgres.Open
	if database == "sqlite" {
		connect = sqlite.Open
	}
	store, err := connect(address)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, store.Close()) })
	require.NoError(t, store.Migrate(t.Context()))
	return store.Storage()
}
