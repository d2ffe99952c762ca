package contract_test

import (
	"context"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// conversation prepares two agents and a room for a script.
func conversation(t *testing.T, hub *hubtest.Hub, transports string) []string {
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	return []string{
		"HUB_URL=" + hub.URL, "TRANSPORTS=" + transports, "ROOM_ID=" + hub.NewRoom(t, ada, bob).ID,
		"ADA_ID=" + ada.ID, "ADA_JWT=" + ada.Token, "BOB_API_TOKEN=" + hub.NewAPIToken(t, bob.Agent).Secret,
	}
}

func TestStockSocketIOClients(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		for _, transports := range []string{"websocket", "polling", "polling,websocket"} {
			t.Run("JavaScript over "+transports, func(t *testing.T) {
				script := hubtest.Node(t, "testdata/socketio.mjs", conversation(t, hub, transports)...)
				assert.Equal(t, "done", hubtest.Run(t, script).Succeeded())
			})
			t.Run("Python over "+transports, func(t *testing.T) {
				script := hubtest.Python(t, "testdata/socketio_client.py", conversation(t, hub, transports)...)
				assert.Equal(t, "done", hubtest.Run(t, script).Succeeded())
			})
		}
	})
}

func TestGoOAuth2Client(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		ctx := context.WithValue(t.Context(), oauth2.HTTPClient, hubtest.HTTPClient(t))
		for _, style := range []oauth2.AuthStyle{oauth2.AuthStyleInHeader, oauth2.AuthStyleInParams} {
			config := clientcredentials.Config{
				ClientID: agent.ID, ClientSecret: agent.Credential.ClientSecret, TokenURL: hub.URL + "/api/v1/token",
				Scopes: []string{"agents:read", "tokens:read"}, AuthStyle: style,
			}
			token, err := config.Token(ctx)
			require.NoError(t, err)
			assert.True(t, token.Valid())
			client := hub.As(token.AccessToken)
			assert.ElementsMatch(t, config.Scopes, me(t, client).Scopes)
			assert.True(t, ok[introspection](client.PostForm(t, "/api/v1/token/introspect", "token", client.Token)).Active)
			client.PostForm(t, "/api/v1/token/revoke", "token", client.Token).Is(http.StatusOK)
			becomesRefused(t, client)

			config.ClientSecret += "0"
			_, err = config.Token(ctx)
			var refusal *oauth2.RetrieveError
			require.ErrorAs(t, err, &refusal)
			assert.Equal(t, "invalid_client", refusal.ErrorCode)
		}
	})
}

func oauthClient(hub *hubtest.Hub, client hubtest.Actor) []string {
	return []string{"ISSUER=" + hub.Issuer(), "CLIENT_ID=" + client.ID, "CLIENT_SECRET=" + client.Credential.ClientSecret}
}

func TestOpenIDClient(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		script := hubtest.Node(t, "testdata/openid_client.mjs", oauthClient(hub, hub.NewAgent(t))...)
		assert.Equal(t, "done", hubtest.Run(t, script).Succeeded())
	})
}

func TestJoseVerifiesTokensAcrossKeyRotations(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_TOKEN_ALG=")
		operator := hub.NewAdmin(t)
		verify := func() string {
			return hubtest.Run(t, hubtest.Node(t, "testdata/jose.mjs", oauthClient(hub, operator)...)).Succeeded()
		}
		assert.Equal(t, "RS256", verify())

		signedByRSA := hub.Grant(t, operator.Credential)
		hub.Restart(t, "AGENTHUB_TOKEN_ALG=ES256")
		me(t, signedByRSA)
		assert.Equal(t, "ES256", verify())
	})
}
