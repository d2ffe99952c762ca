package frozenstore_test

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestReleasedFeaturesWork(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := startFrozen(t, store, "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1/32", "AGENTHUB_MAX_TOKENS_PER_MONTH=1000")
		t.Run("messages", func(t *testing.T) { testMessages(t, hub) })
		t.Run("credentials", func(t *testing.T) { testCredentials(t, hub) })
		t.Run("proposals and webhooks", func(t *testing.T) { testProposals(t, hub) })
		t.Run("workspaces", func(t *testing.T) { testWorkspaces(t, hub) })
		t.Run("restart", func(t *testing.T) {
			ada := hub.NewAgent(t)
			room := hub.NewRoom(t, ada)
			sent := ada.Send(t, room, "kept")
			hub.Stop(t)
			hub.Start(t)
			assert.Equal(t, []hubtest.Message{sent}, ada.History(t, room))
			assert.Contains(t, hub.Run(t, "audit", "verify").Succeeded(), "intact")
		})
	})
}

func testMessages(t *testing.T, hub *hubtest.Hub) {
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	room := hub.NewRoom(t, ada, bob)
	plain, socketIO := bob.Connect(t, hubtest.Plain), bob.Connect(t, hubtest.SocketIO)
	for _, status := range []int{http.StatusCreated, http.StatusOK} {
		ada.Post(t, room.Path("/messages"), `{"body":"walrus","mentions":[?],"clientMessageId":"1"}`, bob.Name).Is(status)
	}
	assert.Equal(t, "walrus", plain.Message(t).Body)
	assert.Equal(t, "walrus", socketIO.Message(t).Body)
	plain.Call(t, "message:send", `{"roomId":?,"body":"reply"}`, room.ID)

	bodies := func(path string) []string {
		return hubtest.Read[hubtest.Messages](bob.Get(t, path), http.StatusOK).Bodies()
	}
	assert.Equal(t, []string{"reply", "walrus"}, bodies(room.Path("/messages")))
	assert.Equal(t, []string{"walrus"}, bodies("/api/v1/inbox?mentions=true"))
	hubtest.Eventually(t, "search finds the message", func() bool { return len(bodies("/api/v1/search?q=walrus")) == 1 })
	bob.Post(t, room.Path("/read"), `{"seq":2}`).Is(http.StatusNoContent)
	assert.Empty(t, bodies("/api/v1/inbox"))

	tool := ada.With("Accept", "application/json, text/event-stream").
		Post(t, "/mcp", `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"whoami","arguments":{}}}`).Is(http.StatusOK)
	assert.Contains(t, string(tool.Body), ada.ID)

	hub.Admin.Delete(t, room.Path("")).Is(http.StatusNoContent)
	bob.Get(t, room.Path("")).Fails(http.StatusNotFound, "ROOM_NOT_FOUND")
}

func testCredentials(t *testing.T, hub *hubtest.Hub) {
	ada := hub.NewAgent(t)
	token := hub.NewAPIToken(t, ada.Agent)
	session := hub.Login(t, token.Secret)
	session.Get(t, "/api/v1/me").Is(http.StatusOK)
	hub.Admin.Delete(t, "/api/v1/tokens/"+token.ID).Is(http.StatusNoContent)
	session.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)

	hub.Admin.Post(t, "/api/v1/keys/rotate", "").Is(http.StatusOK)
	revoked := hub.Grant(t, hubtest.Read[hubtest.Credential](ada.Post(t, ada.Credential.Path("/rotate"), ""), http.StatusOK))
	ada.PostForm(t, "/api/v1/token/revoke", "token", revoked.Token).Is(http.StatusOK)
	revoked.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)

	hub.Admin.Delete(t, ada.Path("")).Is(http.StatusNoContent)
	ada.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
	assert.Len(t, hub.Admin.Audit(t, "agentId", ada.ID, "action", "agent.decommissioned"), 1)
}

func testProposals(t *testing.T, hub *hubtest.Hub) {
	var deliveries atomic.Int32
	endpoint := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { deliveries.Add(1) }))
	defer endpoint.Close()
	hub.Admin.Post(t, "/api/v1/public/workspaces/default/webhooks", `{"url":?,"eventTypes":["PROPOSAL_APPLIED"]}`, endpoint.URL).Is(http.StatusCreated)

	ada := hub.NewAgent(t)
	created := ada.Post(t, "/api/v1/proposals", `{"intent":"deploy","actions":[{"run":"deploy"}]}`)
	proposal := hubtest.Read[struct{ ProposalID, Digest string }](created, http.StatusCreated)
	hub.Admin.Post(t, "/api/v1/proposals/"+proposal.ProposalID+"/approve", `{"digest":?}`, proposal.Digest).Is(http.StatusOK)
	ada.Post(t, "/api/v1/proposals/"+proposal.ProposalID+"/apply", "").Is(http.StatusOK)

	hubtest.Eventually(t, "the webhook is called", func() bool { return deliveries.Load() > 0 })
	events := hub.Admin.Get(t, "/api/v1/public/workspaces/default/events/stream?eventType=PROPOSAL_APPLIED").Is(http.StatusOK)
	assert.Contains(t, string(events.Body), proposal.ProposalID)
}

func testWorkspaces(t *testing.T, hub *hubtest.Hub) {
	endpoint := httptest.NewServer(http.NotFoundHandler())
	defer endpoint.Close()
	id := hubtest.Read[struct{ ID string }](hub.Admin.Post(t, "/workspaces", `{"name":"team"}`), http.StatusCreated).ID
	hub.Admin.Post(t, "/registry/register", `{"workspace_id":?,"url":?,"agent_card":{}}`, id, endpoint.URL).Is(http.StatusOK)
	ada := hub.NewActor(t, id, "agent")
	room := hub.NewRoom(t, ada)

	hub.Admin.Post(t, "/api/v1/workspaces/"+id+"/agent/kill-switch", `{"enabled":false}`).Is(http.StatusOK)
	ada.Post(t, room.Path("/messages"), `{"body":"stopped"}`).Fails(http.StatusForbidden, "AGENT_KILLED")

	// Deleting a workspace runs the clean-up of every feature, so one that is off must not fail it.
	hub.Admin.Delete(t, "/workspaces/"+id).Is(http.StatusNoContent)
	db := hub.DB(t)
	hubtest.Eventually(t, "the workspace is emptied", func() bool {
		var queued int
		require.NoError(t, db.QueryRow("SELECT count(*) FROM workspace_deletions").Scan(&queued))
		return queued == 0
	})
	ada.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
}
