package mcp_test

import (
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

// The other server scenarios need fixture tools, sessions, or capabilities that the hub does not declare. The one about DNS rebinding
// is for servers without authentication: such a page has no token, and the proxy here would give it one.
func TestConformanceScenarios(t *testing.T) {
	t.Parallel()
	tests := filepath.Join(apidoc.ModuleRoot(), "test")
	node := filepath.Join(tests, ".node22", "bin", "node")
	if _, err := exec.LookPath(node); err != nil {
		need.Missing(t, "Node 22", `micromamba create -p "$PWD/test/.node22" -c conda-forge nodejs=22`)
	}
	hub := hubtest.Shared(t, hubtest.SQLite)
	target, err := url.Parse(hub.URL)
	require.NoError(t, err)
	token := hub.NewAgent(t).Token
	// The suite has no option for a token.
	proxy := httptest.NewServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(target)
		r.Out.Header.Set("Authorization", "Bearer "+token)
	}})
	defer proxy.Close()
	for _, scenario := range []string{"server-initialize", "ping", "tools-list"} {
		suite := hubtest.Node(t, filepath.Join(tests, "node_modules", "@modelcontextprotocol", "conformance", "dist", "index.js"))
		suite.Path, suite.Dir = node, t.TempDir()
		suite.Args = append(suite.Args, "server", "--url", proxy.URL+"/mcp", "--scenario", scenario)
		output := hubtest.Run(t, suite).Succeeded()
		assert.Regexp(t, `Passed: [1-9]\d*/\d+, 0 failed`, output, scenario)
	}
}
