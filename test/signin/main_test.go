// Package signin_test checks people, their ways to sign in, and the browser login of clients, over plain HTTP.
package signin_test

import (
	"net/http"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

func ok[T any](response hubtest.Response) T { return hubtest.Read[T](response, http.StatusOK) }

func created[T any](response hubtest.Response) T {
	return hubtest.Read[T](response, http.StatusCreated)
}

func newWorkspace(t *testing.T, hub *hubtest.Hub) string {
	t.Helper()
	return created[struct{ ID string }](hub.Admin.Post(t, "/workspaces", `{"name":"Tenant"}`)).ID
}

func put(t *testing.T, c hubtest.Client, path, body string) hubtest.Response {
	t.Helper()
	return c.Do(t, hubtest.Request{Method: http.MethodPut, Path: path, Body: body})
}

func setStatus(t *testing.T, hub *hubtest.Hub, agent hubtest.Agent, status string) {
	t.Helper()
	hub.Admin.Patch(t, agent.Path(""), `{"status":?}`, status).Is(http.StatusOK)
}

// shows requires a page with the status and the text.
func shows(t *testing.T, page hubtest.Response, status int, text string) {
	t.Helper()
	assert.Contains(t, string(page.Is(status).Body), text)
}

// oauthError requires a 400, and returns its code of RFC 6749.
func oauthError(response hubtest.Response) string {
	return hubtest.Read[hubtest.Failure](response, http.StatusBadRequest).Error
}

func callWhoami(t *testing.T, hub *hubtest.Hub, token string) hubtest.Response {
	t.Helper()
	return hub.As(token).Do(t, access.ToolCall("whoami", "{}"))
}

type listedGrant struct{ ID, AgentID, GrantedBy, ClientName, RedirectHost, Scope string }

func grantsOf(t *testing.T, c hubtest.Client, agent hubtest.Agent) []listedGrant {
	t.Helper()
	return ok[struct{ Grants []listedGrant }](c.Get(t, agent.Path("/grants"))).Grants
}

// lastRefusal returns the reason of the newest failed login that matches the filter.
func lastRefusal(t *testing.T, hub *hubtest.Hub, filter ...string) string {
	t.Helper()
	events := hub.Admin.Audit(t, append(filter, "action", "auth.failed")...)
	if !assert.NotEmpty(t, events) {
		return ""
	}
	return events[0].Metadata["reason"]
}

func setSwitch(t *testing.T, hub *hubtest.Hub, workspaceID string, enabled bool) {
	t.Helper()
	hub.Admin.Post(t, "/api/v1/workspaces/"+workspaceID+"/agent/kill-switch", `{"enabled":?}`, enabled).Is(http.StatusOK)
}
