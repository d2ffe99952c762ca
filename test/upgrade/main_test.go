// Package upgrade_test opens databases that the released hub wrote. They are in testdata, so the tests need no
// git history. record_test.go says how they were made. The secrets in them work only on a hub with the tests' master key.
package upgrade_test

import (
	"bytes"
	"compress/gzip"
	"database/sql"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

// settings are those of the recording and of the test. Nothing recorded expires for 100 years.
var settings = []string{
	"AGENTHUB_PUBLIC_URL=http://localhost:3000", "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1/32", "AGENT_PUBLIC_API_ENABLED=true",
	"AGENTHUB_MAX_TOKENS_PER_MONTH=1000", "AGENTHUB_SESSION_TTL=36500d", "AGENTHUB_ACCESS_TOKEN_TTL=36500d", "AGENTHUB_PROPOSAL_TTL=36500d",
	"AGENTHUB_AUDIT_RETENTION=36500d", "AGENTHUB_EVENT_RETENTION=36500d", "AGENTHUB_HEARTBEAT_TIMEOUT=36500d", "AGENTHUB_WEBHOOK_RETRIES=36500d",
	"AGENTHUB_PROPOSAL_RETENTION=36500d",
}

const (
	generalRoom  = "/api/v1/rooms/general"
	publicAPI    = "/api/v1/public/workspaces/default"
	firstMessage = `{"body":"a walrus","clientMessageId":"first"}`
	awkwardText  = "it's \"café\" <b> %_ \\ 🙂\n\tend"
)

// recording is what the clients of the released hub knew when it stopped.
type recording struct {
	// Responses holds the bodies that the admin got for GET requests, by path.
	Responses map[string]string
	// LiveTokens and RevokedTokens are credentials of the agent "ada", by kind.
	LiveTokens, RevokedTokens map[string]string
	ClientSecret              hubtest.Credential
	// StoppedToken belongs to an agent under a kill switch.
	StoppedToken                string
	WorkspaceID, WorkspaceToken string
	ProposalID, ProposalDigest  string
	// EndpointURL is the address of the webhook and of the registered agent.
	EndpointURL, WebhookSecret, PendingDeliveryID string
	EventCursor                                   string
}

func databaseFile(store hubtest.Store) string {
	return filepath.Join("testdata", map[hubtest.Store]string{hubtest.SQLite: "sqlite.db.gz", hubtest.Postgres: "postgres.sql.gz"}[store])
}

func recordingFile(store hubtest.Store) string {
	return filepath.Join("testdata", string(store)+".json")
}

// restore gives a stopped hub the recorded database.
func restore(t *testing.T, hub *hubtest.Hub) recording {
	compressed, err := gzip.NewReader(bytes.NewReader(readFile(t, databaseFile(hub.Store))))
	require.NoError(t, err)
	content, err := io.ReadAll(compressed)
	require.NoError(t, err)
	if hub.Store == hubtest.SQLite {
		require.NoError(t, os.MkdirAll(hub.DataDir, 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(hub.DataDir, "agenthub.db"), content, 0o600))
	} else {
		_, err = hub.DB(t).Exec(string(content))
		require.NoError(t, err)
	}
	return hubtest.Decode[recording](t, readFile(t, recordingFile(hub.Store)))
}

func readFile(t *testing.T, name string) []byte {
	content, err := os.ReadFile(name)
	require.NoError(t, err)
	return content
}

// tableQueries returns, for each table, a query for the columns that it has now.
func tableQueries(t *testing.T, store hubtest.Store, db *sql.DB) map[string]string {
	columns := `SELECT table_name, string_agg(quote_ident(column_name), ', ') FROM information_schema.columns WHERE table_schema = 'public' GROUP BY 1`
	if store == hubtest.SQLite {
		columns = `SELECT t.name, group_concat('"' || c.name || '"') FROM pragma_table_list AS t, pragma_table_info(t.name) AS c
			WHERE t.type IN ('table', 'virtual') AND t.name NOT LIKE 'sqlite%' GROUP BY 1`
	}
	queries := map[string]string{}
	for _, row := range query(t, db, columns) {
		table, list, _ := strings.Cut(row, "\t")
		queries[table] = fmt.Sprintf("SELECT %s FROM %s", list, table)
	}
	return queries
}

// query returns each row as text, with tabs between the values.
func query(t *testing.T, db *sql.DB, statement string) (lines []string) {
	rows, err := db.Query(statement)
	require.NoError(t, err, statement)
	defer rows.Close()
	columns, err := rows.Columns()
	require.NoError(t, err)
	for rows.Next() {
		values, targets := make([]any, len(columns)), make([]any, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		require.NoError(t, rows.Scan(targets...))
		lines = append(lines, fmt.Sprintf(strings.Repeat("\t%v", len(values))[1:], values...))
	}
	require.NoError(t, rows.Err())
	return lines
}
