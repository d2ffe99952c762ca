package manual_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

// installed returns a PATH with the hub's binary in it.
func installed(t *testing.T) string {
	t.Helper()
	programs := t.TempDir()
	require.NoError(t, os.Symlink(hubtest.Binary(t), filepath.Join(programs, "agenthub")))
	return "PATH=" + programs + ":" + os.Getenv("PATH")
}

func TestTheApprovalsAndWorkspacesPagesRunAsPrinted(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1")
	variables := []string{installed(t), "HUB=" + hub.URL, "AGENTHUB_URL=" + hub.URL, "AGENTHUB_TOKEN=" + hubtest.AdminToken}
	output := shell(t, t.TempDir(), strings.Join(blocks(t, "docs/approvals.md", "sh"), ""), variables...)
	assert.Regexp(t, `(?s)"version":"1.4".*is now APPLIED.*default is stopped.*default is running`, output)

	agent := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = w.Write([]byte(`{"jsonrpc":"2.0","id":1,"result":"relayed"}`))
	}))
	defer agent.Close()
	steps := blocks(t, "docs/workspaces.md", "sh")
	output = shell(t, t.TempDir(), strings.Replace(strings.Join(steps, ""), "http://127.0.0.1:9000", agent.URL, 1), variables...)
	assert.Regexp(t, `(?s)"name":"lead".*\{"status":"ok"\}.*"name":"Researcher".*"result":"relayed"`, output)
}

func TestThePublicAPIPageRunsAsPrinted(t *testing.T) {
	t.Parallel()
	need.Program(t, "openssl", "install OpenSSL")
	steps := blocks(t, "docs/public-api.md", "sh")
	exports, serve, _ := strings.Cut(strings.Replace(steps[0], "http://localhost:3000", "$AGENTHUB_URL", 1), "\n")
	output := shell(t, t.TempDir(), exports+"\n"+whileServing(serve, strings.Join(steps[1:], "")), append(freshHub(t), installed(t))...)
	for _, part := range []string{`"status":"DRAFT","intent":"Refund order 1042"`, `"code":"AGENT_UNAVAILABLE"`, `"eventType":"PROPOSAL_DRAFT","source":"API"`} {
		assert.Contains(t, output, part)
	}
}
