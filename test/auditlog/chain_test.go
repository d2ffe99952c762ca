// Package auditlog_test checks the audit chain, export and sink through the binary.
package auditlog_test

import (
	"database/sql"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

func number(t *testing.T, db *sql.DB, query string) (value int) {
	t.Helper()
	require.NoError(t, db.QueryRowContext(t.Context(), query).Scan(&value))
	return value
}

func awaitSealed(t *testing.T, db *sql.DB) {
	t.Helper()
	hubtest.Eventually(t, "every event is sealed", func() bool {
		return number(t, db, "SELECT count(*) FROM audit_events WHERE pos > (SELECT coalesce(max(last_pos), 0) FROM audit_seals)") == 0
	})
}

func TestVerifyNamesThePlaceOfTampering(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		db := hub.DB(t)
		for range 2 {
			hub.NewAgent(t)
			awaitSealed(t, db)
		}
		assert.Contains(t, hub.Run(t, "audit", "verify").Succeeded(), "intact", "while the server runs")
		hub.Stop(t)

		execute := func(statements ...string) {
			for _, statement := range statements {
				_, err := db.ExecContext(t.Context(), statement)
				require.NoError(t, err, statement)
			}
		}
		execute("CREATE TABLE true_events AS SELECT * FROM audit_events", "CREATE TABLE true_seals AS SELECT * FROM audit_seals")
		last := number(t, db, "SELECT max(pos) FROM audit_events")
		forgedAt := func(pos int) string {
			return fmt.Sprintf(`INSERT INTO audit_events SELECT %d, 'forged', workspace_id, agent_id, actor_id, action, outcome,
				ip_address, user_agent, metadata, payload_hash, occurred_at, signature FROM audit_events WHERE pos = 3`, pos)
		}
		for _, tampering := range []struct {
			statements []string
			finding    string
		}{
			{[]string{"UPDATE audit_events SET actor_id = 'other' WHERE pos = 3"}, "(pos 3): it was edited"},
			{[]string{"DELETE FROM audit_events WHERE pos = 3"}, "the first empty pos is 3"},
			{[]string{fmt.Sprint("DELETE FROM audit_events WHERE pos = ", last)}, fmt.Sprint("the first empty pos is ", last)},
			{[]string{forgedAt(0)}, `"forged" (pos 0)`},
			{[]string{forgedAt(last + 1)}, `"forged"`},
			{[]string{"UPDATE audit_events SET pos = -pos WHERE pos IN (1, 2)", "UPDATE audit_events SET pos = 3 + pos WHERE pos < 0"}, "seal 1 "},
			{[]string{ // passed off as pruning
				"DELETE FROM audit_events WHERE pos <= (SELECT last_pos FROM audit_seals WHERE number = 1)",
				"UPDATE audit_seals SET pruned = digest WHERE number = 1",
			}, "seal 1 "},
			{[]string{"DELETE FROM audit_seals WHERE number = 1"}, "seals were removed"},
		} {
			execute(tampering.statements...)
			assert.Contains(t, hub.Run(t, "audit", "verify").Failed(), tampering.finding, tampering.statements)
			execute("DELETE FROM audit_events", "INSERT INTO audit_events SELECT * FROM true_events",
				"DELETE FROM audit_seals", "INSERT INTO audit_seals SELECT * FROM true_seals")
		}
		assert.Contains(t, hub.Run(t, "audit", "verify").Succeeded(), fmt.Sprint(last, " sealed events"))
	})
}

func TestPruningKeepsTheChainValid(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_AUDIT_RETENTION=1s")
		db := hub.DB(t)
		hub.NewAgent(t)
		hubtest.Eventually(t, "the events are pruned", func() bool { return number(t, db, "SELECT count(*) FROM audit_events") == 0 })
		assert.Zero(t, number(t, db, "SELECT count(*) FROM audit_tallies"))

		hub.Restart(t, "AGENTHUB_AUDIT_RETENTION=90d")
		hub.NewAgent(t)
		awaitSealed(t, db)
		assert.Len(t, hub.Admin.Audit(t), 3)
		assert.Contains(t, hub.Run(t, "audit", "verify").Succeeded(), "3 sealed events")
	})
}

func TestExportPrintsWhatTheAPIShows(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		hub.NewAgent(t)
		assert.ElementsMatch(t, hub.Admin.Audit(t), jsonLines(t, hub.Run(t, "audit", "export").Succeeded()))
	})
}

func jsonLines(t *testing.T, text string) (events []hubtest.AuditEvent) {
	t.Helper()
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "{") && strings.HasSuffix(strings.TrimSpace(line), "Z\"}") {
			events = append(events, hubtest.Decode[hubtest.AuditEvent](t, []byte(line)))
		}
	}
	return events
}
