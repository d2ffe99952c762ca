package workload_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheChainIsNamedInTheTokenAndTheAuditLog(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		room := hub.NewRoom(t, agent)
		helper := agent.Delegate(t, "actor_name", "planner", "rooms", room.Slug).Delegate(t, "actor_name", "code reviewer", "scope", "messages:write")
		chain := &actor{Sub: "code reviewer", Act: &actor{Sub: "planner"}}
		assert.Equal(t, chain, claimsOf(t, helper).Act)
		described := ok[struct {
			Sub, Scope, Cid string
			Act             *actor
			Rooms           []string
		}](hub.Admin.PostForm(t, "/api/v1/token/introspect", "token", helper.Token))
		assert.Equal(t, chain, described.Act)
		assert.Equal(t, []string{room.ID}, described.Rooms)
		assert.Equal(t, []string{agent.ID, "messages:write", agent.Credential.CredentialID}, []string{described.Sub, described.Scope, described.Cid})

		assert.Equal(t, agent.ID, helper.Send(t, room, "hello").AuthorAgentID)
		for _, action := range []string{"token.issued", "message.sent"} {
			assert.Subset(t, hub.Admin.Audit(t, "agentId", agent.ID, "action", action)[0].Metadata,
				map[string]string{"act": "planner > code reviewer", "actorCredentialId": agent.Credential.CredentialID}, action)
		}
	})
}

func TestADelegatedTokenEndsWithItsParent(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		apiToken := hub.NewAPIToken(t, agent.Agent)
		ends := func(parent hubtest.Client, end func()) {
			t.Helper()
			grandchild := parent.Delegate(t).Delegate(t)
			socket := grandchild.Connect(t, hubtest.Plain)
			end()
			requireEnded(t, grandchild, socket)
		}
		for _, parent := range []hubtest.Client{hub.Grant(t, agent.Credential), hub.Login(t, apiToken.Secret), agent.Delegate(t)} {
			ends(parent, func() { parent.PostForm(t, "/api/v1/token/revoke", "token", parent.Token).Is(http.StatusOK) })
		}
		agent.Get(t, "/api/v1/me").Is(http.StatusOK)
		ends(hub.As(apiToken.Secret), func() { hub.Admin.Delete(t, "/api/v1/tokens/"+apiToken.ID) })
		ends(agent.Client, func() { hub.Admin.Delete(t, agent.Credential.Path("")) })
	})
}

func TestASocketClosesWhenItsDelegatedTokenExpires(t *testing.T) {
	t.Parallel()
	helper := hubtest.Shared(t, hubtest.SQLite).NewAgent(t).Delegate(t, "expires_in", "5")
	requireEnded(t, helper, helper.Connect(t, hubtest.Plain))
	assert.False(t, time.Now().Before(claimsOf(t, helper).ExpiresAt.Time), "it closed early")
}

func TestAnExchangeOnlyNarrows(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	agent := hub.NewAgent(t)
	given, withheld, foreign := hub.NewRoom(t, agent), hub.NewRoom(t, agent), hub.NewRoom(t)
	helper := agent.Delegate(t, "rooms", given.ID, "scope", "messages:read audit:read", "expires_in", "600")
	assert.Equal(t, []string{"messages:read"}, ok[hubtest.Agent](helper.Get(t, "/api/v1/me")).Scopes)
	assert.Equal(t, claimsOf(t, helper).ExpiresAt, claimsOf(t, helper.Delegate(t)).ExpiresAt)
	helper.Delegate(t).Get(t, withheld.Path("")).Is(http.StatusForbidden)

	for _, scope := range []string{"messages:write", "unknown"} {
		oauthError(t, helper.TryDelegate(t, "scope", scope), "invalid_scope")
	}
	oauthError(t, agent.TryDelegate(t, "rooms", given.ID, "scope", "audit:read"), "invalid_scope")
	oauthError(t, agent.TryDelegate(t, "resource", "https://elsewhere.example"), "invalid_target")
	for _, bad := range [][]string{
		{"rooms", withheld.ID}, {"rooms", given.ID + " " + foreign.ID}, {"rooms", "nowhere"}, {"rooms", ""}, {"rooms", " "}, {"room", given.ID},
		{"expires_in", "0"}, {"expires_in", "soon"}, {"actor_name", "a > b"}, {"actor_name", "a\nb"}, {"actor_name", strings.Repeat("a", 65)},
		{"actor_token", agent.Token}, {"subject_token_type", "saml"}, {"requested_token_type", "refresh_token"},
	} {
		helper.TryDelegate(t, bad...).Invalid(bad[0])
	}
	elsewhere := ok[hubtest.AccessToken](hub.TryGrant(t, agent.Credential, "resource", "https://elsewhere.example")).Token
	for range 7 {
		helper = helper.Delegate(t)
	}
	for _, token := range []string{"", "text", agent.Credential.ClientSecret, elsewhere, helper.Token} {
		hub.As(token).TryDelegate(t).Invalid("subject_token")
	}
}

func TestADelegatedTokenFollowsItsAgent(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	admin := hub.NewAdmin(t)
	parent := hub.As(hub.NewAPIToken(t, admin.Agent).Secret)
	helper, confined := parent.Delegate(t), parent.Delegate(t, "rooms", hub.NewRoom(t, admin).ID)
	hub.Restart(t)

	hub.Admin.Post(t, "/api/v1/agent/kill-switch", `{"enabled":false}`).Is(http.StatusOK)
	helper.Get(t, "/api/v1/audit").Is(http.StatusOK)
	confined.Get(t, "/api/v1/rooms").Fails(http.StatusForbidden, "AGENT_KILLED")
	confined.TryDelegate(t).Fails(http.StatusForbidden, "AGENT_KILLED")
	hub.Admin.Post(t, "/api/v1/agent/kill-switch", `{"enabled":true}`).Is(http.StatusOK)

	hub.Admin.Patch(t, admin.Path(""), `{"role":"agent"}`).Is(http.StatusOK)
	assert.Equal(t, ok[hubtest.Agent](parent.Get(t, "/api/v1/me")).Scopes, ok[hubtest.Agent](helper.Get(t, "/api/v1/me")).Scopes)
	hub.Admin.Patch(t, admin.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
	helper.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
}
