package upgrade_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMigrationsKeepEveryRow(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.New(t, store, settings...)
		restore(t, hub)
		db := hub.DB(t)
		queries, before := tableQueries(t, store, db), map[string][]string{}
		require.Contains(t, queries, "messages")
		for table, statement := range queries {
			before[table] = query(t, db, statement)
			if clusterOnly := table == "nodes" || table == "presence"; store == hubtest.Postgres || !clusterOnly {
				assert.NotEmpty(t, before[table], "the recording has no row in %s", table)
			}
		}

		// A command migrates the database, but starts no job that would change it.
		assert.Contains(t, hub.Run(t, "audit", "verify").Succeeded(), "intact")

		db = hub.DB(t)
		for table, statement := range queries {
			assert.Subset(t, query(t, db, statement), before[table], table)
		}
	})
}

func TestClientsOfTheReleaseCarryOn(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.New(t, store, append(settings, "AGENTHUB_AUDIT_SINK="+filepath.Join(t.TempDir(), "audit.jsonl"))...)
		old := restore(t, hub)
		endpointURL, deliveredID := newEndpoint(t, old.WebhookSecret)
		// The recorded port may belong to another program now.
		for _, table := range []string{"webhooks", "registrations"} {
			_, err := hub.DB(t).Exec("UPDATE "+table+" SET url = $1", endpointURL)
			require.NoError(t, err)
		}
		hub.Start(t)

		t.Run("responses are the same", func(t *testing.T) {
			require.NotEmpty(t, old.Responses)
			for path, body := range old.Responses {
				want := hubtest.Decode[any](t, []byte(strings.ReplaceAll(body, old.EndpointURL, endpointURL)))
				if path == "/api/v1/inbox" { // its cursor is opaque: it may change, and the old one must still work
					cursor := want.(map[string]any)["nextCursor"].(string)
					assert.Empty(t, hubtest.Read[hubtest.Messages](hub.Admin.Get(t, path+"?cursor="+cursor), http.StatusOK).Messages)
					delete(want.(map[string]any), "nextCursor")
				}
				assertContains(t, path, want, hubtest.Read[any](hub.Admin.Get(t, path), http.StatusOK))
			}
		})
		t.Run("credentials keep their state", func(t *testing.T) { testCredentials(t, hub, old) })
		t.Run("a room continues", func(t *testing.T) { testRoom(t, hub, old) })
		t.Run("a proposal and its events continue", func(t *testing.T) {
			hub.Admin.Post(t, "/api/v1/proposals/"+old.ProposalID+"/approve", `{"digest":?}`, old.ProposalDigest).Is(http.StatusOK)
			page := hubtest.Read[struct{ Events []struct{ EventType string } }](hub.Admin.Get(t, publicAPI+"/events/stream?cursor="+old.EventCursor), http.StatusOK)
			require.Len(t, page.Events, 1)
			assert.Equal(t, "PROPOSAL_APPROVED", page.Events[0].EventType)
		})
		t.Run("a webhook signs with its secret", func(t *testing.T) {
			hub.Admin.Post(t, publicAPI+"/deliveries/"+old.PendingDeliveryID+"/replay", "").Is(http.StatusOK)
			hubtest.Eventually(t, "the delivery arrives", func() bool { return deliveredID.Load() == old.PendingDeliveryID })
		})
		t.Run("queued deletions finish", func(t *testing.T) {
			db := hub.DB(t)
			hubtest.Eventually(t, "the queues are empty", func() bool {
				return len(query(t, db, "SELECT id FROM deleted_rooms UNION SELECT workspace_id FROM workspace_deletions")) == 0
			})
		})
		hub.Stop(t)
		assert.Contains(t, hub.Run(t, "audit", "verify").Succeeded(), "intact")
	})
}

func testCredentials(t *testing.T, hub *hubtest.Hub, old recording) {
	require.Len(t, old.LiveTokens, 5)
	for kind, token := range old.LiveTokens {
		assert.Equal(t, "ada", hubtest.Read[hubtest.Agent](hub.As(token).Get(t, "/api/v1/me"), http.StatusOK).Name, kind)
	}
	require.Len(t, old.RevokedTokens, 2)
	for kind, token := range old.RevokedTokens {
		assert.Equal(t, http.StatusUnauthorized, hub.As(token).Get(t, "/api/v1/me").Status, kind)
	}
	hub.As(old.LiveTokens["read-only API token"]).Post(t, generalRoom+"/messages", `{"body":"no"}`).Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
	hub.As(old.StoppedToken).Get(t, "/api/v1/rooms").Fails(http.StatusForbidden, "AGENT_KILLED")
	hub.Grant(t, old.ClientSecret).Get(t, "/api/v1/me").Is(http.StatusOK)
	hub.As(old.WorkspaceToken).Post(t, "/registry/heartbeat", `{"workspace_id":?}`, old.WorkspaceID).Is(http.StatusOK)
}

func testRoom(t *testing.T, hub *hubtest.Hub, old recording) {
	ada := hub.As(old.LiveTokens["session"])
	socket := ada.Connect(t, hubtest.Plain, "resume", "unread")
	assert.Equal(t, awkwardText, socket.Message(t).Body)
	assert.Equal(t, 1, hubtest.Read[hubtest.Message](ada.Post(t, generalRoom+"/messages", firstMessage), http.StatusOK).Seq, "a retry is no new message")
	assert.Equal(t, 3, hubtest.Read[hubtest.Message](ada.Post(t, generalRoom+"/messages", `{"body":"another walrus"}`), http.StatusCreated).Seq)
	hubtest.Eventually(t, "search finds the old and the new message", func() bool {
		return len(hubtest.Read[hubtest.Messages](ada.Get(t, "/api/v1/search?q=walrus"), http.StatusOK).Messages) == 2
	})
}

// newEndpoint receives webhooks, and keeps the id of the last one that was signed with the secret.
func newEndpoint(t *testing.T, secret string) (url string, deliveredID *atomic.Value) {
	verifier, err := standardwebhooks.NewWebhook(secret)
	require.NoError(t, err)
	deliveredID = new(atomic.Value)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if body, err := io.ReadAll(r.Body); assert.NoError(t, err) && assert.NoError(t, verifier.Verify(body, r.Header)) {
			deliveredID.Store(r.Header.Get("Webhook-Id"))
		}
	}))
	t.Cleanup(server.Close)
	return server.URL, deliveredID
}

// assertContains compares two JSON values, and allows objects to have gained fields.
func assertContains(t *testing.T, path string, want, got any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		fields, _ := got.(map[string]any)
		for name, value := range want {
			if assert.Contains(t, fields, name, path) {
				assertContains(t, path+" "+name, value, fields[name])
			}
		}
	case []any:
		if items, _ := got.([]any); assert.Len(t, items, len(want), path) {
			for i, item := range items {
				assertContains(t, fmt.Sprintf("%s[%d]", path, i), want[i], item)
			}
		}
	default:
		assert.Equal(t, want, got, path)
	}
}
