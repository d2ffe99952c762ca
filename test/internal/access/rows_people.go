package access

import (
	"net/http"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

var peopleRows = rows{
	"GET /api/v1/people/{id}": func(t testing.TB, w *World) hubtest.Request { return at(w.newPersonPath(t)) },
	"PATCH /api/v1/people/{id}": func(t testing.TB, w *World) hubtest.Request {
		return send(w.newPersonPath(t), `{"email":?}`, hubtest.Unique("new")+"@example.com")
	},
	"PUT /api/v1/people/{id}/agents/{agentId}":    onAssignment,
	"DELETE /api/v1/people/{id}/agents/{agentId}": onAssignment,
	"GET /api/v1/workspaces/{id}/approval-policy": onApprovalPolicy(""),
	"PUT /api/v1/workspaces/{id}/approval-policy": onApprovalPolicy(`{"requirePerson":false}`),

	"POST /api/v1/console-links": func(t testing.TB, w *World) hubtest.Request {
		w.signInAdmin(t)
		return hubtest.Request{Path: "/api/v1/console-links", Header: http.Header{"Authorization": {"Bearer " + w.adminToken}}}
	},
	"POST /api/v1/oauth/register":    fixed(send("/api/v1/oauth/register", `{"redirect_uris":[?]}`, hubtest.Callback)),
	"GET /api/v1/agents/{id}/grants": onAgent("/grants", ""),
	"DELETE /api/v1/agents/{id}/grants/{grantId}": func(t testing.TB, w *World) hubtest.Request {
		w.MCPGrant(t)
		list := hubtest.Read[struct{ Grants []identified }](w.Admin.Get(t, w.Agent.Path("/grants")), http.StatusOK).Grants
		return at(w.Agent.Path("/grants/" + list[len(list)-1].ID))
	},
}

// MCPGrant returns a client with the token of a new browser grant, which acts as the world's Agent at /mcp.
func (w *World) MCPGrant(t testing.TB) hubtest.Client {
	t.Helper()
	return w.Hub.As(w.Hub.NewAuthorization(w.Hub.NewOAuthClient(t, "Editor")).Complete(t, w.signInAdmin(t), w.Agent.ID).Access)
}

// AdminLogin returns a client with the token that "agenthub login" gets for the world's Admin.
func (w *World) AdminLogin(t testing.TB) hubtest.Client {
	t.Helper()
	return w.Hub.As(w.Hub.NewAuthorization(hubtest.CommandLine).Complete(t, w.signInAdmin(t), "").Access)
}

func (w *World) signInAdmin(t testing.TB) hubtest.Browser {
	if w.adminToken == "" {
		w.adminToken = w.Hub.NewAPIToken(t, w.Admin.Agent).Secret
		w.adminBrowser = w.Hub.SignIn(t, w.adminToken)
	}
	return w.adminBrowser
}

func (w *World) newPersonPath(t testing.TB) string {
	return "/api/v1/people/" + created[identified](w.Admin.Post(t, "/api/v1/agents", `{"kind":"person","email":?}`, hubtest.Unique("person")+"@example.com")).ID
}

func onAssignment(t testing.TB, w *World) hubtest.Request {
	return at(w.newPersonPath(t) + "/agents/" + w.Agent.ID)
}

func onApprovalPolicy(body string) row {
	return func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/workspaces/"+w.ID+"/approval-policy", body)
	}
}
