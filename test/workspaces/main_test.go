package workspaces_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

const allowLoopback = "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1/32"

type workspace struct {
	ID, Status, URL   string
	Tier              int
	RegistrationToken string `json:"registration_token"`
}

func (w workspace) path(suffix string) string { return "/workspaces/" + w.ID + suffix }

type newToken struct {
	ID     string
	Secret string `json:"auth_token"`
}

func newWorkspace(t *testing.T, hub *hubtest.Hub, parentID string) workspace {
	t.Helper()
	return hubtest.Read[workspace](hub.Admin.Post(t, "/workspaces", `{"name":"Team","parent_id":?}`, parentID), http.StatusCreated)
}

func (w workspace) registration(url string) hubtest.Request {
	body := hubtest.JSON(`{"workspace_id":?,"url":?,"agent_card":{"name":"Greeter","url":?}}`, w.ID, url, url)
	return hubtest.Request{Method: http.MethodPost, Path: "/registry/register", Body: body}
}

// register spends the registration token, and returns a client with the workspace's first token.
func (w workspace) register(t *testing.T, hub *hubtest.Hub, url string) hubtest.Client {
	t.Helper()
	return hub.As(hubtest.Read[newToken](hub.As(w.RegistrationToken).Do(t, w.registration(url)), http.StatusOK).Secret)
}

func (w workspace) newToken(t *testing.T, hub *hubtest.Hub) hubtest.Client {
	t.Helper()
	return hub.As(hubtest.Read[newToken](hub.Admin.Post(t, w.path("/tokens"), ""), http.StatusCreated).Secret)
}

// serve starts a stand-in for an outside agent.
func serve(t *testing.T, handle http.HandlerFunc) (url string) {
	server := httptest.NewServer(handle)
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return server.URL
}

func setSwitch(t *testing.T, admin hubtest.Client, path string, enabled bool) hubtest.Response {
	t.Helper()
	return admin.Post(t, path, `{"enabled":?}`, enabled)
}

const hubSwitch = "/api/v1/agent/kill-switch"

func switchOf(workspaceID string) string {
	return "/api/v1/workspaces/" + workspaceID + "/agent/kill-switch"
}

func count(t *testing.T, hub *hubtest.Hub, rows string, arguments ...any) (n int) {
	t.Helper()
	db := hub.DB(t)
	defer db.Close()
	if err := db.QueryRowContext(t.Context(), "SELECT count(*) FROM "+rows, arguments...).Scan(&n); err != nil {
		t.Fatal(err)
	}
	return n
}
