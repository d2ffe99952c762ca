package workload_test

import (
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTrusts(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, hubtest.AllowLoopback)
		for name, test := range map[string]func(*testing.T, *hubtest.Hub, *hubtest.Issuer){
			"only a matching assertion logs in": onlyAMatchLogsIn, "a bad trust is refused": badTrustsAreRefused,
			"tokens end with their trust": tokensEndWithTheirTrust, "a token ends with its assertion": tokensEndWithTheirAssertion,
			"a token for /mcp works only there": mcpTokensWorkOnlyThere, "an issuer is down": anIssuerIsDown,
		} {
			t.Run(name, func(t *testing.T) { test(t, hub, hubtest.NewIssuer(t)) })
		}
	})
}

func onlyAMatchLogsIn(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	agent, stranger := hub.NewAgent(t), hubtest.NewIssuer(t)
	trustID := idOf(hub.Admin.Post(t, agent.Path("/trusts"),
		`{"issuer":?,"subject":"repo:acme/app:*","claims":{"ref":"main","protected":"true"},"scope":"messages:read messages:write"}`, issuer.URL))
	sign := func(by *hubtest.Issuer, changes jwt.MapClaims) string {
		claims := jwt.MapClaims{"sub": "repo:acme/app:ref:refs/heads/main", "ref": "main", "protected": true}
		maps.Copy(claims, changes)
		return by.Sign(t, hub, claims)
	}
	good := sign(issuer, nil)
	assert.Equal(t, "messages:read messages:write", ok[hubtest.AccessToken](hub.TryAssertion(t, agent.ID, good)).Scope)
	narrow := hub.As(ok[hubtest.AccessToken](hub.TryAssertion(t, agent.Name, good, "scope", "messages:read")).Token)
	me := ok[hubtest.Agent](narrow.Get(t, "/api/v1/me"))
	assert.Equal(t, agent.ID, me.ID)
	assert.Equal(t, []string{"messages:read"}, me.Scopes)
	issued := hub.Admin.Audit(t, "agentId", agent.ID, "action", "token.issued")[0].Metadata
	assert.Subset(t, issued, map[string]string{"actorCredentialId": trustID, "issuer": issuer.URL, "subject": "repo:acme/app:ref:refs/heads/main"})
	assert.False(t, ok[hubtest.Page[client.Trust]](agent.Get(t, agent.Path("/trusts"))).Data[0].LastUsedAt.IsZero())
	oauthError(t, hub.TryAssertion(t, agent.ID, good, "scope", "tasks:write"), "invalid_scope")

	for _, c := range []struct{ assertion, says, reason string }{
		{sign(issuer, jwt.MapClaims{"sub": "x:repo:acme/app:main"}), "claim sub", "no_matching_trust"},
		{sign(issuer, jwt.MapClaims{"aud": "https://elsewhere.example"}), "claim aud", "no_matching_trust"},
		{sign(issuer, jwt.MapClaims{"ref": "other"}), "claim ref", "no_matching_trust"},
		{sign(issuer, jwt.MapClaims{"protected": nil}), "claim protected", "no_matching_trust"},
		{sign(issuer, jwt.MapClaims{"exp": 1}), "expired", "invalid_assertion"},
		{sign(stranger, jwt.MapClaims{"iss": issuer.URL}), "keys", "invalid_assertion"},
		{sign(stranger, nil), "no trust for the assertion's issuer", "untrusted_issuer"},
		{agent.Token, "no trust for the assertion's issuer", "untrusted_issuer"},
		{"text", "not a JWT", "untrusted_issuer"},
	} {
		assert.Contains(t, oauthError(t, hub.TryAssertion(t, agent.ID, c.assertion), "invalid_grant"), c.says)
		assert.Equal(t, c.reason, hub.Admin.Audit(t, "agentId", agent.ID, "action", "auth.failed")[0].Metadata["reason"])
	}
	for _, other := range []string{hub.NewAgent(t).ID, "nobody"} {
		assert.Contains(t, oauthError(t, hub.TryAssertion(t, other, good), "invalid_grant"), "no trust")
	}
	hub.TryAssertion(t, agent.ID, good, "client_secret", agent.Credential.ClientSecret).Is(http.StatusOK)
	hub.TryAssertion(t, agent.ID, good, "client_secret", "wrong").Is(http.StatusUnauthorized)
	hub.TryAssertion(t, "", good).Invalid("client_id")
	hub.TryAssertion(t, agent.ID, "").Invalid("assertion")
	assert.NotContains(t, hub.Log()+string(hub.Admin.Get(t, "/api/v1/audit").Body), good)

	hub.Admin.Patch(t, agent.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
	hub.TryAssertion(t, agent.ID, good).Fails(http.StatusForbidden, "AGENT_NOT_ACTIVE")
}

func badTrustsAreRefused(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	path := hub.NewAgent(t).Path("/trusts")
	for body, field := range map[string]string{
		`{"subject":"job"}`: "issuer", `{"issuer":"ISSUER?a=b","subject":"job"}`: "issuer",
		`{"issuer":"https://10.0.0.1","subject":"job"}`: "issuer", hubtest.JSON(`{"issuer":?,"subject":"job"}`, hub.URL): "issuer",
		`{"issuer":"ISSUER"}`: "subject", `{"issuer":"ISSUER","subject":"*"}`: "subject",
		`{"issuer":"ISSUER","subject":"job","claims":{"ref":""}}`:     "claims",
		`{"issuer":"ISSUER","subject":"job","scope":""}`:              "scope",
		`{"issuer":"ISSUER","subject":"job","scope":"admin:write"}`:   "scope",
		`{"issuer":"ISSUER","subject":"job","scopes":["tasks:read"]}`: "scopes",
	} {
		hub.Admin.Do(t, hubtest.Request{Method: http.MethodPost, Path: path, Body: strings.Replace(body, "ISSUER", issuer.URL, 1)}).Invalid(field)
	}
	assert.Empty(t, ok[hubtest.Page[client.Trust]](hub.Admin.Get(t, path)).Data)

	scoped := hub.Admin.Post(t, hub.NewAdmin(t).Path("/credentials"), `{"scope":"admin:write agents:write"}`)
	admin := hub.Grant(t, hubtest.Read[hubtest.Credential](scoped, http.StatusCreated))
	admin.Post(t, path, `{"issuer":?,"subject":"job","scope":"tasks:write"}`, issuer.URL).Is(http.StatusForbidden)
	inherited := hubtest.Read[client.Trust](admin.Post(t, path, `{"issuer":?,"subject":"job"}`, issuer.URL), http.StatusCreated)
	assert.Equal(t, "agents:write admin:write", inherited.Scope)
}

func tokensEndWithTheirTrust(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	agent, node := hub.NewAgent(t), hub
	if hub.Store == hubtest.Postgres {
		node = hub.Node(t)
	}
	trust := issuer.Trust(t, hub, agent.Agent)
	job := issuer.Login(t, node, agent.Agent)
	helper := node.As(hub.As(job.Token).Delegate(t).Token)
	jobSocket, helperSocket := job.Connect(t, hubtest.Plain), helper.Connect(t, hubtest.SocketIO)

	hub.Admin.Delete(t, strings.Replace(trust, agent.ID, "admin", 1)).Fails(http.StatusNotFound, "TRUST_NOT_FOUND")
	hub.Admin.Delete(t, trust).Is(http.StatusNoContent)
	requireEnded(t, job, jobSocket)
	requireEnded(t, helper, helperSocket)
	oauthError(t, node.TryAssertion(t, agent.ID, issuer.Sign(t, hub, nil)), "invalid_grant")
	hub.Admin.Delete(t, trust).Fails(http.StatusNotFound, "TRUST_NOT_FOUND")
	agent.Get(t, "/api/v1/me").Is(http.StatusOK)
}

func tokensEndWithTheirAssertion(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	agent, end := hub.NewAgent(t), time.Now().Add(5*time.Minute).Unix()
	issuer.Trust(t, hub, agent.Agent)
	job := hub.As(ok[hubtest.AccessToken](hub.TryAssertion(t, agent.ID, issuer.Sign(t, hub, jwt.MapClaims{"exp": end}))).Token)
	assert.Equal(t, end, claimsOf(t, job).ExpiresAt.Unix())
	assert.Equal(t, end, claimsOf(t, job.Delegate(t, "expires_in", "3000")).ExpiresAt.Unix())
}

func mcpTokensWorkOnlyThere(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	agent, mcp := hub.NewAgent(t), hub.Issuer()+"/mcp"
	issuer.Trust(t, hub, agent.Agent)
	job := issuer.Login(t, hub, agent.Agent, "resource", mcp)
	for _, client := range []hubtest.Client{job, job.Delegate(t), agent.Delegate(t, "audience", mcp)} {
		assert.False(t, access.ResultOf(t, client.Do(t, access.ToolCall("whoami", "{}"))).IsError)
		client.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
		client.Dial(t, hubtest.SocketIO, client.Handshake()).Refused(t)
		oauthError(t, client.TryDelegate(t, "resource", hub.Issuer()), "invalid_target")
	}
}

func anIssuerIsDown(t *testing.T, hub *hubtest.Hub, issuer *hubtest.Issuer) {
	agent, neverRead := hub.NewAgent(t), hubtest.NewIssuer(t)
	issuer.Trust(t, hub, agent.Agent)
	issuer.Login(t, hub, agent.Agent)
	issuer.Close()
	issuer.Login(t, hub, agent.Agent)

	// The server keeps its port, and has no documents under this path.
	url := neverRead.URL + "/gone"
	idOf(hub.Admin.Post(t, agent.Path("/trusts"), `{"issuer":?,"subject":"job"}`, url))
	failure := hub.TryAssertion(t, agent.ID, neverRead.Sign(t, hub, jwt.MapClaims{"iss": url})).Fails(http.StatusServiceUnavailable, "ISSUER_UNAVAILABLE")
	require.Equal(t, "temporarily_unavailable", failure.Error)
	assert.Contains(t, failure.Message, "status 404")
}
