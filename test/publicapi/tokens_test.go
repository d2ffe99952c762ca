package publicapi_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const configuredTokens = `AGENT_PUBLIC_TOKENS=[
	{"id": "old", "token": "sk_prod_old", "workspaceId": "acme", "scopes": ["agent:command"], "enabled": false},
	{"id": "new", "token": "sk_prod_new", "workspaceId": "acme", "scopes": ["agent:command"]},
	{"id": "slow", "token": "sk_prod_slow", "workspaceId": "acme", "scopes": ["agent:command"], "maxRequestsPerMinute": 2}]`

func TestEachRefusalHasItsCodeAndItsMetric(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, configuredTokens, "AGENT_PUBLIC_API_ENABLED=true", "AGENTHUB_RATE_LIMITS=on")
		command := func(token, workspaceID string) hubtest.Response {
			return hub.As(token).Post(t, "/api/v1/public/command", `{"workspaceId":?,"intent":"Tidy up"}`, workspaceID)
		}
		command("", "acme").Fails(http.StatusUnauthorized, "PUBLIC_AGENT_TOKEN_MISSING")
		for _, token := range []string{"sk_prod_unknown", "sk_prod_old", hubtest.AdminToken} {
			command(token, "acme").Fails(http.StatusUnauthorized, "PUBLIC_AGENT_TOKEN_INVALID")
		}
		command("sk_prod_new", "default").Fails(http.StatusForbidden, "PUBLIC_AGENT_SCOPE_WORKSPACE_MISMATCH")
		hub.As("sk_prod_new").Get(t, "/api/v1/public/workspaces/missing/webhooks").Fails(http.StatusForbidden, "PUBLIC_AGENT_SCOPE_WORKSPACE_MISMATCH")
		hub.As("sk_prod_new").Post(t, "/api/v1/public/chat", `{"workspaceId":"acme"}`).Fails(http.StatusForbidden, "PUBLIC_AGENT_SCOPE_MISSING")
		hub.As("sk_prod_new").Post(t, "/api/v1/public/command", `{"workspaceId":"acme"}`).Invalid("intent")
		command("sk_prod_new", "").Invalid("workspaceId")

		command("sk_prod_slow", "acme").Is(http.StatusCreated)
		command("sk_prod_slow", "acme").Is(http.StatusCreated)
		limited := command("sk_prod_slow", "acme")
		assert.Equal(t, "Rate limit exceeded (2 requests per minute)", limited.Fails(http.StatusTooManyRequests, "PUBLIC_AGENT_RATE_LIMIT_EXCEEDED").Message)
		assert.NotEmpty(t, limited.Header.Get("Retry-After"))
		assert.Equal(t, "60", command("sk_prod_new", "acme").Is(http.StatusCreated).Header.Get("X-RateLimit-Limit"))

		metrics := string(hub.Admin.Get(t, "/metrics").Body)
		for _, series := range []string{
			`TOKEN_INVALID",token=""} 3`, `SCOPE_MISSING",token="new"} 1`, `RATE_LIMIT_EXCEEDED",token="slow"} 1`, `RATE_LIMIT_EXCEEDED",token="new"} 0`,
		} {
			assert.Contains(t, metrics, `agenthub_public_api_refusals_total{code="PUBLIC_AGENT_`+series)
		}
		assert.NotContains(t, hub.Log()+metrics, "sk_prod")

		hub.Restart(t, "AGENT_PUBLIC_API_ENABLED=")
		for _, token := range []string{"", "sk_prod_unknown", "sk_prod_new", hubtest.AdminToken} {
			command(token, "acme").Fails(http.StatusForbidden, "FEATURE_DISABLED")
		}
		hub.As("sk_prod_new").Get(t, "/api/v1/public/workspaces/acme/webhooks").Fails(http.StatusForbidden, "FEATURE_DISABLED")
		hub.Admin.Get(t, "/api/v1/public/workspaces/acme/webhooks").Is(http.StatusOK)
		hub.Admin.Get(t, "/api/v1/public/workspaces/missing/webhooks").Fails(http.StatusNotFound, "WORKSPACE_NOT_FOUND")
		hub.NewActor(t, "acme", "admin").Get(t, "/api/v1/public/workspaces/default/events/stream").
			Fails(http.StatusForbidden, "PUBLIC_AGENT_SCOPE_WORKSPACE_MISMATCH")
	})
}

func TestMalformedStaticTokensStopTheStart(t *testing.T) {
	t.Parallel()
	const good = `{"id":"one","token":"sk_secret_1","workspaceId":"acme","scopes":["agent:chat"]}`
	second := func(changes ...string) string {
		entry := strings.NewReplacer(append(changes, "one", "two", "sk_secret_1", "sk_secret_2")...).Replace(good)
		return "[" + good + "," + entry + "]"
	}
	hub := hubtest.New(t, hubtest.SQLite)
	for _, c := range []struct{ value, want string }{
		{good, "must be a JSON array"},
		{`[{"token":"sk_secret_1"`, "must be a JSON array"},
		{`["sk_secret_1"]`, "entry 1: must be an object"},
		{second(`"id":"one",`, ""), "entry 2: id is required"},
		{second("one", "one"), "entry 2 (id one): id is that of an earlier entry"},
		{second("sk_secret_1", "sk_secret_1"), "entry 2 (id two): token is that of an earlier entry"},
		{second("sk_secret_1", "sk_secret 2"), "entry 2 (id two): token is required"},
		{second("acme", ""), "entry 2 (id two): workspaceId is required"},
		{second("workspaceId", "workspace_id"), "workspace_id must be spelled workspaceId"},
		{second("agent:chat", "admin:write"), "entry 2 (id two): scopes is required"},
		{second("}", `,"enabled":"no"}`), "entry 2 (id two): enabled has the wrong type"},
		{second("}", `,"maxRequestsPerMinute":0}`), "entry 2 (id two): maxRequestsPerMinute must be at least 1"},
	} {
		hub.Set("AGENT_PUBLIC_TOKENS=" + c.value)
		said := hub.Run(t, "serve").Failed()
		assert.Contains(t, said, "AGENT_PUBLIC_TOKENS")
		assert.Contains(t, said, c.want)
		assert.NotContains(t, said, "sk_secret")
	}
}
