package contract_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestInDevelopmentALocalRequestWithoutCredentialActsAsAdmin(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.New(t, store)
		hub.Start(t, "--dev")
		curl := hub.As("")
		agent := created[hubtest.Agent](curl.Post(t, "/api/v1/agents", `{"name":"test","displayName":"Test","role":"agent"}`))
		token := created[hubtest.APIToken](curl.Post(t, agent.Path("/tokens"), `{"scopes":{}}`))
		session := hub.As(ok[hubtest.Session](curl.Post(t, "/api/v1/sessions", `{"apiToken":?}`, token.Secret)).JWT)
		session.Get(t, "/api/v1/agents").Is(http.StatusForbidden)
		curl.Delete(t, "/api/v1/tokens/"+token.ID).Is(http.StatusNoContent)
		assert.Equal(t, me(t, hub.Admin).ID, created[hubtest.Room](curl.Post(t, "/rooms", `{"slug":"general","name":"General"}`)).CreatedBy)
		curl.With("Host", "localhost:3000").Get(t, "/api/v1/agents").Is(http.StatusOK)

		for header, value := range map[string]string{
			"Authorization": "Bearer wrong", "Host": "hub.example.com", "Origin": "https://other.example.com",
			"X-Forwarded-For": "127.0.0.1", "X-Forwarded-Host": "localhost", "X-Real-Ip": "127.0.0.1", "Forwarded": "for=127.0.0.1",
		} {
			assert.Equal(t, http.StatusUnauthorized, curl.With(header, value).Get(t, "/api/v1/agents").Status, header)
		}
		for _, login := range []hubtest.Response{curl.Post(t, "/api/v1/sessions", ""), curl.PostForm(t, "/api/v1/token", "grant_type", "client_credentials")} {
			assert.Contains(t, []int{http.StatusBadRequest, http.StatusUnauthorized}, login.Status, login)
		}
		curl.Dial(t, hubtest.Plain, hubtest.Handshake{}).Refused(t)
		curl.Dial(t, hubtest.SocketIO, hubtest.Handshake{}).Refused(t)
		curl.Post(t, "/mcp", `{"jsonrpc":"2.0","id":1,"method":"tools/list"}`).Is(http.StatusUnauthorized)
	})
}

func TestDevelopmentModeStartsOnlyOnLoopback(t *testing.T) {
	t.Parallel()
	output := hubtest.New(t, hubtest.SQLite, "AGENTHUB_HOST=0.0.0.0", "AGENTHUB_DEV=true").Run(t, "serve").Failed()
	assert.Contains(t, output, "loopback")
}
