package mcp_test

import (
	"net/http"
	"os"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/auth/extauth"
	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/modelcontextprotocol/go-sdk/oauthex"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

func TestStockClientConversesWithASocketAgent(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		for _, transport := range []string{"http", "stdio"} {
			t.Run(transport, func(t *testing.T) {
				model, peer := hub.NewAgent(t), hub.NewAgent(t)
				script := hubtest.Node(t, "testdata/conversation.mjs", "TRANSPORT="+transport, "BINARY="+hubtest.Binary(t), "HUB_URL="+hub.URL,
					"MODEL="+model.Name, "MODEL_TOKEN="+hub.NewAPIToken(t, model.Agent).Secret, "PEER="+peer.Name, "PEER_TOKEN="+peer.Token,
					"ROOM="+hub.NewRoom(t, model, peer).Slug, "ADMIN_TOKEN="+hub.Admin.Token)
				assert.Equal(t, "done", hubtest.Run(t, script).Succeeded())
			})
		}
	})
}

func connect(t *testing.T, transport sdk.Transport) *sdk.ClientSession {
	t.Helper()
	session, err := sdk.NewClient(&sdk.Implementation{Name: "test"}, nil).Connect(t.Context(), transport, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = session.Close() })
	return session
}

// whoami returns the answer's text, or else the failure's.
func whoami(t *testing.T, session *sdk.ClientSession) string {
	t.Helper()
	result, err := session.CallTool(t.Context(), &sdk.CallToolParams{Name: "whoami"})
	if err != nil {
		return err.Error()
	}
	return result.Content[0].(*sdk.TextContent).Text
}

func enableAgents(t *testing.T, hub *hubtest.Hub, enabled bool) {
	t.Helper()
	hub.Admin.Post(t, "/api/v1/agent/kill-switch", `{"enabled":?}`, enabled).Is(http.StatusOK)
}

func TestSessionsOutliveAStopAndARestart(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		agent := hub.NewAgent(t)
		login, err := extauth.NewClientCredentialsHandler(&extauth.ClientCredentialsHandlerConfig{Credentials: &oauthex.ClientCredentials{
			ClientID: agent.ID, ClientSecretAuth: &oauthex.ClientSecretAuth{ClientSecret: agent.Credential.ClientSecret},
		}})
		require.NoError(t, err)
		sessions := map[string]*sdk.ClientSession{
			"client credentials": connect(t, &sdk.StreamableClientTransport{Endpoint: hub.Issuer() + "/mcp", OAuthHandler: login}),
		}
		allAnswer := func(text string) {
			t.Helper()
			for name, session := range sessions {
				assert.Contains(t, whoami(t, session), text, name)
			}
		}
		allAnswer(agent.Name)

		enableAgents(t, hub, false)
		hub.Set("AGENTHUB_URL="+hub.URL+"/", "AGENTHUB_TOKEN="+agent.Token)
		sessions["stdio"] = connect(t, &sdk.CommandTransport{Command: hub.Command("mcp")})
		allAnswer("stopped by the kill switch")
		enableAgents(t, hub, true)
		allAnswer(agent.Name)

		hub.Stop(t)
		sessions["stdio, started before the hub"] = connect(t, &sdk.CommandTransport{Command: hub.Command("mcp")})
		hub.Start(t)
		allAnswer(agent.Name)

		hub.Admin.Delete(t, agent.Credential.Path("")).Is(http.StatusNoContent)
		assert.Contains(t, whoami(t, sessions["stdio"]), "UNAUTHORIZED")
	})
}

func TestStdioSaysWhatIsWrongWithItsSettings(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	for _, test := range []struct{ url, token, says string }{
		{hub.URL, "", "AGENTHUB_TOKEN is not set"},
		{hub.URL, "not-the-token", "Check AGENTHUB_TOKEN"},
		{hub.URL + "/mcp", hub.Admin.Token, "AGENTHUB_URL is the hub's address, without a path"},
	} {
		command := hub.Command("mcp")
		command.Env = append(command.Env, "AGENTHUB_URL="+test.url, "AGENTHUB_TOKEN="+test.token)
		result := hubtest.Run(t, command)
		assert.Contains(t, result.Failed(), test.says)
		assert.Empty(t, result.Stdout, "only the protocol may write there")
	}
}
