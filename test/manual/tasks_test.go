package manual_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheTasksPageRunsAsPrinted(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	output := shell(t, t.TempDir(), strings.Join(blocks(t, "docs/tasks.md", "sh"), ""), installed(t), "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+hubtest.AdminToken)
	assert.Regexp(t, `(?s)2 +blocked.*Nobody else is in src/auth.*"result":"The cookie had expired"\}\]\nThe cookie had expired\n$`, output)
}
