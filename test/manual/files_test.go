package manual_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheFilesPageRunsAsPrinted(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	output := shell(t, t.TempDir(), strings.Join(blocks(t, "docs/files.md", "sh"), ""),
		installed(t), "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+hubtest.AdminToken)
	assert.Regexp(t, `(?s)Saved numbers.txt.*"attachments":.*\n100000\nErased\.`, output)
}
