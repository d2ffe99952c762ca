//go:build record

package upgrade_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

type identified struct{ ID string }

func created[T any](response hubtest.Response) T {
	return hubtest.Read[T](response, http.StatusCreated)
}

func ok[T any](response hubtest.Response) T { return hubtest.Read[T](response, http.StatusOK) }

func useEveryFeature(t *testing.T, hub *hubtest.Hub) (r recording) {
	endpoint := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(endpoint.Close)
	r.EndpointURL = endpoint.URL
	ada := created[hubtest.Agent](hub.Admin.Post(t, "/api/v1/agents", `{"name":"ada","displayName":?,"email":"ada@example.com",
		"agentType":"router","version":"1.2.3","capabilities":["mail:read"],"owner":"ops","deploymentEnv":"staging"}`, awkwardText))
	r.issueCredentials(t, hub, ada)
	asAda := hub.As(r.LiveTokens["session"])

	hub.Admin.Post(t, "/api/v1/rooms", `{"slug":"general","name":"General","members":["ada"],"maxAgentTurns":5}`).Is(http.StatusCreated)
	first := created[hubtest.Message](asAda.Post(t, generalRoom+"/messages", firstMessage))
	hub.Admin.Post(t, generalRoom+"/messages", `{"body":?,"mentions":["ada"],"replyTo":?}`, awkwardText, first.ID).Is(http.StatusCreated)
	asAda.Post(t, generalRoom+"/read", `{"seq":1}`).Is(http.StatusNoContent)
	asAda.Post(t, "/api/v1/direct", `{"agentId":"admin"}`).Is(http.StatusOK)
	asAda.Connect(t, hubtest.Plain)
	hubtest.Eventually(t, "the messages are indexed", func() bool { return len(ok[hubtest.Messages](asAda.Get(t, "/api/v1/search?q=cafe")).Messages) > 0 })

	hook := created[struct{ ID, Secret string }](hub.Admin.Post(t, publicAPI+"/webhooks", `{"url":?,"eventTypes":["PROPOSAL_VALIDATED"]}`, endpoint.URL))
	proposal := created[struct{ ProposalID, Digest string }](asAda.Post(t, "/api/v1/proposals", `{"intent":?,"context":{"n":1.50},"actions":[{"run":"a<b"}]}`, awkwardText))
	r.WebhookSecret, r.ProposalID, r.ProposalDigest = hook.Secret, proposal.ProposalID, proposal.Digest
	hubtest.Eventually(t, "the first attempt has failed", func() bool {
		response := hub.Admin.Get(t, publicAPI+"/webhooks/"+hook.ID+"/deliveries")
		r.PendingDeliveryID = ok[[]identified](response)[0].ID
		return strings.Contains(string(response.Body), `"statusCode":404`)
	})

	r.WorkspaceID = created[identified](hub.Admin.Post(t, "/workspaces", `{"name":"team","tier":2,"parent_id":"default"}`)).ID
	r.WorkspaceToken = created[map[string]string](hub.Admin.Post(t, "/workspaces/"+r.WorkspaceID+"/tokens", ""))["auth_token"]
	hub.As(r.WorkspaceToken).Post(t, "/registry/register", `{"workspace_id":?,"url":?,"agent_card":{"name":"Team"}}`, r.WorkspaceID, endpoint.URL).Is(http.StatusOK)
	hub.As(r.WorkspaceToken).Post(t, "/api/v1/public/command", `{"workspaceId":?,"intent":"deploy","sessionId":"s1"}`, r.WorkspaceID).Is(http.StatusCreated)

	stopped := created[identified](hub.Admin.Post(t, "/workspaces", `{"name":"stopped"}`)).ID
	r.StoppedToken = hub.NewActor(t, stopped, "agent").Token
	hub.Admin.Post(t, "/api/v1/workspaces/"+stopped+"/agent/kill-switch", `{"enabled":false}`).Is(http.StatusOK)
	r.EventCursor = ok[struct{ NextCursor string }](hub.Admin.Get(t, publicAPI+"/events/stream")).NextCursor
	return r
}

func (r *recording) issueCredentials(t *testing.T, hub *hubtest.Hub, ada hubtest.Agent) {
	token, revokedToken, credential := hub.NewAPIToken(t, ada), hub.NewAPIToken(t, ada), hub.NewCredential(t, ada)
	r.LiveTokens = map[string]string{
		"API token":                     token.Secret,
		"read-only API token":           created[hubtest.APIToken](hub.Admin.Post(t, ada.Path("/tokens"), `{"scopes":{"read":true}}`)).Secret,
		"session":                       hub.Login(t, token.Secret).Token,
		"access token before rotations": hub.Grant(t, credential).Token,
	}
	hub.Admin.Post(t, "/api/v1/keys/rotate", "").Is(http.StatusOK)
	r.ClientSecret = ok[hubtest.Credential](hub.Admin.Post(t, credential.Path("/rotate"), `{"graceSeconds":60}`))
	r.LiveTokens["access token"] = hub.Grant(t, r.ClientSecret).Token

	r.RevokedTokens = map[string]string{"API token": revokedToken.Secret, "access token": hub.Grant(t, r.ClientSecret).Token}
	hub.Admin.Delete(t, "/api/v1/tokens/"+revokedToken.ID).Is(http.StatusNoContent)
	hub.Admin.PostForm(t, "/api/v1/token/revoke", "token", r.RevokedTokens["access token"]).Is(http.StatusOK)
}

func deleteAWorkspace(t *testing.T, hub *hubtest.Hub) {
	id := created[identified](hub.Admin.Post(t, "/workspaces", `{"name":"deleted"}`)).ID
	agent := hub.NewActor(t, id, "agent")
	agent.Send(t, hub.NewRoom(t, agent), "deleted with its room")
	hub.Admin.Delete(t, "/workspaces/"+id).Is(http.StatusNoContent)
}

func readEverything(t *testing.T, hub *hubtest.Hub, r recording) map[string]string {
	hook := ok[[]identified](hub.Admin.Get(t, publicAPI+"/webhooks"))[0]
	ada := ok[identified](hub.Admin.Get(t, "/api/v1/agents/ada"))
	responses := map[string]string{}
	for _, path := range []string{
		"/api/v1/agents", "/api/v1/agents/ada/tokens", "/api/v1/agents/ada/credentials", "/.well-known/jwks.json",
		"/api/v1/rooms", generalRoom + "/members", generalRoom + "/messages", "/api/v1/inbox", "/api/v1/search?q=cafe",
		"/api/v1/proposals", "/api/v1/proposals?workspaceId=" + r.WorkspaceID, "/api/v1/audit?agentId=" + ada.ID,
		"/workspaces", "/workspaces/" + r.WorkspaceID + "/tokens",
		publicAPI + "/events/stream", publicAPI + "/webhooks", publicAPI + "/webhooks/" + hook.ID + "/deliveries",
	} {
		responses[path] = string(hub.Admin.Get(t, path).Is(http.StatusOK).Body)
	}
	return responses
}
