package access

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

var workspaceRows = rows{
	"GET /workspaces":      fixed(at("/workspaces")),
	"POST /workspaces":     fixed(send("/workspaces", `{"name":"New"}`)),
	"GET /workspaces/{id}": onWorkspace("/workspaces/", ""),
	"DELETE /workspaces/{id}": func(t testing.TB, w *World) hubtest.Request {
		return at("/workspaces/" + created[identified](w.Hub.Admin.Post(t, "/workspaces", `{"name":"Child","parent_id":?}`, w.ID)).ID)
	},
	"GET /workspaces/{id}/tokens":  onWorkspace("/workspaces/", "/tokens"),
	"POST /workspaces/{id}/tokens": onWorkspace("/workspaces/", "/tokens"),
	"DELETE /workspaces/{id}/tokens/{tokenId}": func(t testing.TB, w *World) hubtest.Request {
		return at("/workspaces/" + w.ID + "/tokens/" + w.newWorkspaceToken(t).ID)
	},
	DevOnly: onWorkspace("/admin/workspaces/", "/test-token"),

	"POST /registry/register": registration,
	"POST /registry/heartbeat": func(_ testing.TB, w *World) hubtest.Request {
		return send("/registry/heartbeat", `{"workspace_id":?}`, w.ID)
	},
	"GET /registry/{id}/peers": onWorkspace("/registry/", "/peers"),
	"POST /workspaces/{id}/a2a": func(t testing.TB, w *World) hubtest.Request {
		w.register(t)
		return send("/workspaces/"+w.ID+"/a2a", `{"jsonrpc":"2.0","id":1,"method":"message/send","params":{"message":`+a2aMessage("user")+`}}`)
	},
	"GET /workspaces/{id}/.well-known/agent-card.json": func(t testing.TB, w *World) hubtest.Request {
		w.register(t)
		return at("/workspaces/" + w.ID + "/.well-known/agent-card.json")
	},
}

func onWorkspace(prefix, suffix string) row {
	return func(_ testing.TB, w *World) hubtest.Request { return at(prefix + w.ID + suffix) }
}

type workspaceToken struct {
	ID        string
	AuthToken string `json:"auth_token"`
}

func (w *World) newWorkspaceToken(t testing.TB) workspaceToken {
	return created[workspaceToken](w.Admin.Post(t, "/workspaces/"+w.ID+"/tokens", ""))
}

func registration(t testing.TB, w *World) hubtest.Request {
	url := outsideServer(t)
	return send("/registry/register", `{"workspace_id":?,"url":?,"agent_card":{"name":"Greeter","protocolVersion":"0.3.0","url":?}}`, w.ID, url, url)
}

// register gives the workspace an A2A agent that lives until the test ends.
func (w *World) register(t testing.TB) {
	request := registration(t, w)
	w.Admin.Post(t, request.Path, request.Body).Is(http.StatusOK)
}

// outsideServer answers as an A2A agent does, which also satisfies a webhook's sender.
func outsideServer(t testing.TB) (url string) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var call struct{ ID json.RawMessage }
		if err := json.NewDecoder(r.Body).Decode(&call); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, hubtest.JSON(`{"jsonrpc":"2.0","id":?,"result":`, call.ID)+a2aMessage("agent")+"}")
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func a2aMessage(role string) string {
	return hubtest.JSON(`{"kind":"message","messageId":?,"role":?,"parts":[{"kind":"text","text":"hello"}]}`, hubtest.Unique("message"), role)
}
