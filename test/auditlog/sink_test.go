package auditlog_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAFailingSinkBlocksNothingAndLosesNothing(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		file := filepath.Join(t.TempDir(), "not there yet", "audit.jsonl")
		hub := hubtest.Start(t, store, "AGENTHUB_AUDIT_SINK="+file, "AGENTHUB_AUDIT_RETENTION=1s")
		db := hub.DB(t)
		hubtest.Eventually(t, "the sink has failed", func() bool { return strings.Contains(hub.Log(), "AGENTHUB_AUDIT_SINK") })
		hub.NewAgent(t)
		hubtest.Eventually(t, "the events are past retention", func() bool { return len(hub.Admin.Audit(t)) == 0 })
		hub.Restart(t) // a start prunes at once
		all := jsonLines(t, hub.Run(t, "audit", "export").Succeeded())
		require.Len(t, all, 5)

		require.NoError(t, os.Mkdir(filepath.Dir(file), 0o700))
		hubtest.Eventually(t, "the events are taken and then pruned", func() bool { return number(t, db, "SELECT count(*) FROM audit_events") == 0 })
		written, err := os.ReadFile(file)
		require.NoError(t, err)
		assert.Equal(t, all, jsonLines(t, string(written)))
	})
}

func TestTheSinkCanBeStandardOutput(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_AUDIT_SINK=stdout")
	hub.NewAgent(t)
	recorded := hub.Admin.Audit(t)
	hubtest.Eventually(t, "the events are printed", func() bool { return len(jsonLines(t, hub.Process().Stdout())) >= len(recorded) })
	assert.ElementsMatch(t, recorded, jsonLines(t, hub.Process().Stdout()))
}
