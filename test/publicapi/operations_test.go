package publicapi_test

import (
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheOperationsPage(t *testing.T) {
	cases{"its query": itsQueryCountsEachCallOnce, "its metrics": itsMetricsAreTheHubs}.run(t, "AGENTHUB_WEBHOOK_RETRIES=1h")
}

func readManual(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../docs/" + name)
	require.NoError(t, err)
	return string(text)
}

func itsQueryCountsEachCallOnce(t *testing.T, w tenant) {
	token := ok[proposal](w.Agent.Get(t, w.command(t, "Tidy up").path(""))).ProposedBy
	w.outsider.Post(t, inbound, `{"workspaceId":?,"text":"/command Tidy up"}`, w.ID).Is(http.StatusCreated)
	_, socket := w.openChat(t)
	await := w.outsider.Background(t, w.question("Hello"))
	w.reply(t, socket.Message(t), "Hi")
	await().Is(http.StatusOK)
	propose(t, w.Agent)
	db, day := w.Hub.DB(t), time.Now().UTC().AddDate(0, 0, -1)
	_, err := db.Exec("UPDATE event_log SET created_at = $1 WHERE workspace_id = $2", day.UnixMilli(), w.ID)
	require.NoError(t, err)

	rows, err := db.Query(readManual(t, "examples/public-calls."+string(w.Hub.Store)+".sql"))
	require.NoError(t, err)
	defer rows.Close()
	var found [][4]string
	for rows.Next() {
		var row [4]string
		require.NoError(t, rows.Scan(&row[0], &row[1], &row[2], &row[3]))
		found = append(found, row)
	}
	require.NoError(t, rows.Err())
	assert.Equal(t, [][4]string{{day.Format(time.DateOnly), w.ID, token, "3"}}, found)
}

func itsMetricsAreTheHubs(t *testing.T, w tenant) {
	page := readManual(t, "operations.md") + readManual(t, "examples/alerts.yaml")
	w.subscribe(t, newEndpoint(t, always(http.StatusBadGateway)), drafted)
	propose(t, w.Agent)
	var metrics string
	hubtest.Eventually(t, "the backlog shows", func() bool {
		metrics = string(w.Admin.Get(t, "/metrics").Body)
		return strings.Contains(metrics, "\nagenthub_webhook_backlog 1\n") && strings.Contains(metrics, `agenthub_webhook_attempts_total{outcome="retry"} 1`)
	})
	for _, served := range regexp.MustCompile(`# TYPE (agenthub_\w+)`).FindAllStringSubmatch(metrics, -1) {
		assert.Contains(t, page, "| `"+served[1]+"` |")
	}
	for _, named := range regexp.MustCompile(`agenthub_\w+`).FindAllString(page, -1) {
		assert.Contains(t, metrics, "\n"+named)
	}
}
