package mcp_test

import (
	"net/http"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestStockSDKsLogInAtThePrintedAddress(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	agent := hub.NewAgent(t)
	scoped := hubtest.Read[hubtest.Credential](hub.Admin.Post(t, agent.Path("/credentials"), `{"scope":"messages:read"}`), http.StatusCreated)
	for script, prepare := range map[string]func(testing.TB, string, ...string) *exec.Cmd{"login.mjs": hubtest.Node, "login.py": hubtest.PythonWithMCP} {
		t.Run(script, func(t *testing.T) {
			t.Parallel()
			for url, secret := range map[string]hubtest.Credential{hub.URL + "/mcp": agent.Credential, hub.Issuer() + "/mcp/": scoped} {
				login := prepare(t, "testdata/"+script, "MCP_URL="+url, "CLIENT_ID="+agent.ID, "CLIENT_SECRET="+secret.ClientSecret)
				assert.Equal(t, agent.Name, hubtest.Run(t, login).Succeeded(), url)
			}
		})
	}
}
