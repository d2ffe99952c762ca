package access

import (
	"net/http"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

var agentRows = rows{
	"GET /api/v1/me":        fixed(at("/api/v1/me")),
	"GET /api/v1/directory": listOf("/api/v1/directory"),
	"GET /api/v1/agents":    listOf("/api/v1/agents"),
	"POST /api/v1/agents": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/agents", `{"name":?,"displayName":"New","workspaceId":?}`, hubtest.Unique("new"), w.ID)
	},
	"GET /api/v1/agents/{id}":   onAgent("", ""),
	"PATCH /api/v1/agents/{id}": onAgent("", `{"version":"2.0.0"}`),
	"DELETE /api/v1/agents/{id}": func(t testing.TB, w *World) hubtest.Request {
		return at(w.newAgent(t).Path(""))
	},
	"GET /api/v1/agents/{id}/limits":  onAgent("/limits", ""),
	"PUT /api/v1/agents/{id}/limits":  onAgent("/limits", `{"requestsPerMinute":6000}`),
	"GET /api/v1/agents/{id}/tokens":  onAgent("/tokens", ""),
	"POST /api/v1/agents/{id}/tokens": onAgent("/tokens", `{"scopes":{"read":false}}`),
	"DELETE /api/v1/tokens/{id}": func(t testing.TB, w *World) hubtest.Request {
		return at("/api/v1/tokens/" + w.Hub.NewAPIToken(t, w.Agent.Agent).ID)
	},
	"POST /api/v1/sessions": func(t testing.TB, w *World) hubtest.Request {
		return send("/api/v1/sessions", `{"apiToken":?}`, w.Hub.NewAPIToken(t, w.Agent.Agent).Secret)
	},
	"GET /api/v1/audit": listOf("/api/v1/audit"),
	"GET /api/v1/audit/{eventId}": func(t testing.TB, w *World) hubtest.Request {
		return at("/api/v1/audit/" + w.Admin.Audit(t, "agentId", w.Agent.ID, "action", "token.issued")[0].EventID)
	},
}

var oauthRows = rows{
	"GET /api/v1/agents/{id}/credentials":  onAgent("/credentials", ""),
	"POST /api/v1/agents/{id}/credentials": onAgent("/credentials", ""),
	"DELETE /api/v1/agents/{id}/credentials/{credentialId}": func(t testing.TB, w *World) hubtest.Request {
		return at(w.Hub.NewCredential(t, w.Agent.Agent).Path(""))
	},
	"POST /api/v1/agents/{id}/credentials/{credentialId}/rotate": func(t testing.TB, w *World) hubtest.Request {
		return at(w.Hub.NewCredential(t, w.Agent.Agent).Path("/rotate"))
	},
	"GET /api/v1/agents/{id}/trusts": onAgent("/trusts", ""),
	"POST /api/v1/agents/{id}/trusts": func(t testing.TB, w *World) hubtest.Request {
		return send(w.newAgent(t).Path("/trusts"), unusedTrust)
	},
	"DELETE /api/v1/agents/{id}/trusts/{trustId}": func(t testing.TB, w *World) hubtest.Request {
		return at(w.Agent.Path("/trusts/" + created[identified](w.Admin.Post(t, w.Agent.Path("/trusts"), unusedTrust)).ID))
	},
	"POST /api/v1/token": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/token", `{"grant_type":"client_credentials","client_id":?,"client_secret":?}`, w.Agent.ID, w.Agent.Credential.ClientSecret)
	},
	"POST /api/v1/token/introspect": onAccessToken("/api/v1/token/introspect"),
	"POST /api/v1/token/revoke":     onAccessToken("/api/v1/token/revoke"),
	"POST /api/v1/keys/rotate":      fixed(at("/api/v1/keys/rotate")),

	"GET /.well-known/oauth-authorization-server":   fixed(at("/.well-known/oauth-authorization-server")),
	"GET /.well-known/openid-configuration":         fixed(at("/.well-known/openid-configuration")),
	"GET /.well-known/oauth-protected-resource":     fixed(at("/.well-known/oauth-protected-resource")),
	"GET /.well-known/oauth-protected-resource/mcp": fixed(at("/.well-known/oauth-protected-resource/mcp")),
	"GET /.well-known/jwks.json":                    fixed(at("/.well-known/jwks.json")),
}

// unusedTrust names an issuer that is never called, since nobody logs in with it.
const unusedTrust = `{"issuer":"http://127.0.0.1/issuer","subject":"job"}`

func onAgent(suffix, body string) row {
	return func(_ testing.TB, w *World) hubtest.Request { return send(w.Agent.Path(suffix), body) }
}

func onAccessToken(path string) row {
	return func(t testing.TB, w *World) hubtest.Request {
		return hubtest.Request{
			Path: path, Body: hubtest.Query("token", w.Hub.Grant(t, w.Agent.Credential).Token),
			Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}},
		}
	}
}
