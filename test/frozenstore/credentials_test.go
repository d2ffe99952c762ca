package frozenstore_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestSecretsRotateButHaveNoScope(t *testing.T) {
	t.Parallel()
	hub := startFrozen(t, hubtest.SQLite)
	agent := hub.NewAgent(t)
	hub.Admin.Post(t, agent.Path("/credentials"), `{"scope":"messages:read"}`).Is(http.StatusNotImplemented)
	assert.Equal(t, 1, hubtest.Read[hubtest.Page[hubtest.Credential]](agent.Get(t, agent.Path("/credentials")), http.StatusOK).Total)
	for _, rotator := range []hubtest.Client{agent.Client, agent.Client, hub.Admin} {
		rotator.Post(t, agent.Credential.Path("/rotate"), "").Is(http.StatusOK)
	}
	agent.Post(t, agent.Credential.Path("/rotate"), "").Is(http.StatusForbidden)

	// A secret whose scope the store can no longer read allows nothing.
	hub.Stop(t)
	full := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_DATA_DIR="+hub.DataDir)
	scoped := hubtest.Read[hubtest.Credential](full.Admin.Post(t, agent.Path("/credentials"), `{"scope":"messages:read"}`), http.StatusCreated)
	full.Stop(t)
	hub.Start(t)
	hub.Grant(t, scoped).Get(t, "/api/v1/rooms").Is(http.StatusForbidden)
}
