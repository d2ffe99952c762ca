package workspaces_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// addAgents stores many agents at once, where the API would take a transaction for each.
func addAgents(t *testing.T, hub *hubtest.Hub, workspaceID string) {
	t.Helper()
	_, err := hub.DB(t).ExecContext(t.Context(), `
		WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 450)
		INSERT INTO agents (id, workspace_id, name, display_name, role, status, agent_type, version, owner, deployment_env, created_at, updated_at)
		SELECT 'bulk-' || n, $1, 'bulk-' || n, 'Bulk', 'agent', CASE WHEN n % 3 = 0 THEN 'suspended' ELSE 'active' END, '', '', '', '', 1, 1
		FROM numbers`, workspaceID)
	require.NoError(t, err)
}

func requireEmptied(t *testing.T, hub *hubtest.Hub, workspaceID string) {
	t.Helper()
	for _, rows := range []string{
		"workspace_deletions WHERE", "agents WHERE status <> 'decommissioned' AND", "credentials WHERE revoked_at IS NULL AND",
		"rooms WHERE", "registrations WHERE", "webhooks WHERE",
	} {
		hubtest.Eventually(t, "nothing is left in "+rows, func() bool { return count(t, hub, rows+" workspace_id = $1", workspaceID) == 0 })
	}
}

func TestDeletingEndsEverythingInAWorkspace(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("tenant")...)
		world, tenant := access.NewWorld(t, hub, "tenant"), workspace{ID: "tenant"}
		apiToken := hub.NewAPIToken(t, world.Agent.Agent).Secret
		credentials := []hubtest.Client{
			world.Admin.Client, world.Agent.Client, hub.As(apiToken), hub.Login(t, apiToken), world.WorkspaceToken(t), world.StaticToken(),
		}
		sockets := []*hubtest.Socket{world.Agent.Connect(t, hubtest.Plain), world.Admin.Connect(t, hubtest.SocketIO)}
		url := serve(t, http.NotFound)
		world.Admin.Do(t, tenant.registration(url)).Is(http.StatusOK)
		world.Admin.Post(t, "/api/v1/public/workspaces/tenant/webhooks", `{"url":?}`, url).Is(http.StatusCreated)
		addAgents(t, hub, tenant.ID)

		child := newWorkspace(t, hub, tenant.ID)
		hub.Admin.Delete(t, "/workspaces/default").Fails(http.StatusConflict, "WORKSPACE_IN_USE")
		hub.Admin.Delete(t, tenant.path("")).Fails(http.StatusConflict, "WORKSPACE_IN_USE")
		hub.Admin.Delete(t, child.path("")).Is(http.StatusNoContent)
		hub.As(child.RegistrationToken).Do(t, child.registration(url)).Is(http.StatusUnauthorized)
		hub.Admin.Delete(t, tenant.path("")).Is(http.StatusNoContent)

		for _, credential := range credentials {
			credential.Get(t, "/api/v1/me").Fails(http.StatusUnauthorized, "UNAUTHORIZED")
		}
		for _, socket := range sockets {
			socket.Refused(t)
		}
		hub.TryGrant(t, world.Agent.Credential).Is(http.StatusUnauthorized)
		requireEmptied(t, hub, tenant.ID)
		assert.Len(t, hub.Admin.Audit(t, "workspaceId", tenant.ID, "action", "workspace.deleted"), 1)
		assert.Equal(t, 452, count(t, hub, "audit_events WHERE action = 'agent.decommissioned'"))
		assert.Zero(t, count(t, hub, "webhook_deliveries"))

		hub.Restart(t)
		hub.Admin.Get(t, tenant.path("")).Fails(http.StatusNotFound, "WORKSPACE_NOT_FOUND")
		world.StaticToken().Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
		assert.Len(t, hubtest.Read[[]workspace](hub.Admin.Get(t, "/workspaces"), http.StatusOK), 1)
		hubtest.Eventually(t, "its messages are purged", func() bool { return count(t, hub, "messages") == 0 })
	})
}

func TestADeletionCutShortByACrashIsFinished(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("tenant")...)
		access.NewWorld(t, hub, "tenant")
		hub.Kill()
		// What the first transaction of a deletion leaves.
		for _, statement := range []string{
			"UPDATE workspaces SET deleted_at = 1 WHERE id = 'tenant'", "INSERT INTO workspace_deletions VALUES ('tenant', 'operator', 'token')",
		} {
			_, err := hub.DB(t).ExecContext(t.Context(), statement)
			require.NoError(t, err)
		}
		hub.Start(t)
		requireEmptied(t, hub, "tenant")
	})
}
