package frozenstore_test

import (
	"net/http"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTrustsAndDelegationAreOffAndFailClosed(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	agent := hub.NewAgent(t)
	confined := agent.Delegate(t, "rooms", hub.NewRoom(t, agent).ID)
	self, err := os.Executable()
	require.NoError(t, err)
	hub.UseBinary(self)
	hub.Restart(t, runAsHub+"=true")

	agent.Get(t, "/api/v1/rooms").Is(http.StatusOK)
	confined.Get(t, "/api/v1/rooms").Is(http.StatusUnauthorized)
	hub.Admin.Get(t, agent.Path("/trusts")).Fails(http.StatusNotImplemented, "FEATURE_UNSUPPORTED")
	for port, response := range map[string]hubtest.Response{
		"Storage.Delegations": agent.TryDelegate(t), "Storage.Trusts": hub.TryAssertion(t, agent.ID, "a.b.c"),
	} {
		failure := hubtest.Read[hubtest.Failure](response, http.StatusBadRequest)
		assert.Equal(t, "unsupported_grant_type", failure.Error)
		assert.Contains(t, failure.Message, port)
	}
	assert.NotContains(t, string(hub.As("").Get(t, "/.well-known/oauth-authorization-server").Body), "grant-type:")
}
