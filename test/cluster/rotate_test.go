package cluster_test

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const secondKey, thirdKey = "the-second-master-key-of-this-one-hub", "the-third-master-key-of-this-one-hub"

func TestAMasterKeyIsRotated(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		var verifier atomic.Pointer[standardwebhooks.Webhook]
		var verified atomic.Bool
		endpoint := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			verified.Store(verifier.Load().Verify(body, r.Header) == nil)
		}))
		defer endpoint.Close()
		hub := hubtest.Start(t, store, publicURL, "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1", "AGENTHUB_NEW_MASTER_KEY="+secondKey)
		p := makePast(t, hub)
		created := hub.Admin.Post(t, "/api/v1/public/workspaces/default/webhooks", `{"url":?,"eventTypes":["AGENT_CREATED"]}`, endpoint.URL)
		webhook, err := standardwebhooks.NewWebhook(hubtest.Read[struct{ Secret string }](created, http.StatusCreated).Secret)
		require.NoError(t, err)
		verifier.Store(webhook)
		assert.Contains(t, hub.Run(t, "rotate-master-key").Failed(), "stop")
		hub.Stop(t)

		assert.Contains(t, hub.Run(t, "rotate-master-key").Succeeded(), "has the new master key")
		hub.Run(t, "rotate-master-key").Succeeded()
		assert.Contains(t, hub.Run(t, "serve").Failed(), "does not fit")
		hub.Set("AGENTHUB_MASTER_KEY="+secondKey, "AGENTHUB_NEW_MASTER_KEY=short")
		assert.Contains(t, hub.Run(t, "rotate-master-key").Failed(), "AGENTHUB_NEW_MASTER_KEY must have at least")
		hub.Set("AGENTHUB_NEW_MASTER_KEY=" + thirdKey)
		hub.Run(t, "rotate-master-key").Succeeded()

		hub.Set("AGENTHUB_MASTER_KEY=" + thirdKey)
		hub.Start(t)
		p.livesOnIn(t, hub)
		hub.NewAgent(t)
		hubtest.Eventually(t, "a webhook is signed with its secret", verified.Load)
		assert.Len(t, hub.Admin.Audit(t, "action", "master_key.rotated"), 2)
		_, err = hub.DB(t).Exec("UPDATE audit_events SET actor_id = 'someone else' WHERE pos = 2")
		require.NoError(t, err)
		assert.Contains(t, hub.Run(t, "audit", "verify").Failed(), "tampered")
	})
}

// The database changes in one commit, so a kill leaves one of these two states of the key files.
func TestARotationOfTheKeyFileSurvivesAKill(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, publicURL, "AGENTHUB_MASTER_KEY=", "AGENTHUB_NEW_MASTER_KEY="+secondKey)
	p, file := makePast(t, hub), filepath.Join(hub.DataDir, "master.key")
	hub.Kill()
	oldKey, err := os.ReadFile(file)
	require.NoError(t, err)

	require.NoError(t, os.WriteFile(file+".next", []byte(thirdKey), 0o600)) // killed before the commit
	hub.Run(t, "audit", "verify").Succeeded()
	assert.Contains(t, hub.Run(t, "rotate-master-key").Succeeded(), file)

	require.NoError(t, errors.Join(os.Rename(file, file+".next"), os.WriteFile(file, oldKey, 0o600))) // killed after it
	hub.Start(t)
	p.livesOnIn(t, hub)
	newKey, err := os.ReadFile(file)
	require.NoError(t, err)
	assert.Equal(t, secondKey+"\n", string(newKey))
	assert.NoFileExists(t, file+".next")
}
