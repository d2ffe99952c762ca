package pgtest

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }

func TestEachDatabaseStartsEmpty(t *testing.T) {
	for range 2 {
		require.NoError(t, Execute(Database(t), "CREATE TABLE notes (body text)"))
	}
}

func TestAPrivateServerKeepsItsDataAcrossACrash(t *testing.T) {
	server := Private(t)
	require.NoError(t, Execute(server.URL(), "CREATE TABLE notes (body text)"))
	server.Crash()
	require.Error(t, Execute(server.URL(), "SELECT 1"))
	server.Restart(t)
	require.NoError(t, Execute(server.URL(), "SELECT body FROM notes"))
}
