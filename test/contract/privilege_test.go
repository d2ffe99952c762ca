package contract_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestScopesFollowTheCredentialAndTheRole(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent, admin := hub.NewAgent(t), hub.NewAdmin(t)
		assert.ElementsMatch(t, clientScopes, me(t, agent.Client).Scopes)
		assert.ElementsMatch(t, adminScopes, me(t, admin.Client).Scopes)
		assert.ElementsMatch(t, adminScopes, me(t, hub.Admin).Scopes)
		for scopes, want := range map[string][]string{
			`{}`:                          talkScopes,
			`{"read":true}`:               {"messages:read", "proposals:read", "tasks:read"},
			`{"read":false,"write":true}`: {"messages:write", "proposals:write", "tasks:write"},
			`{"read":false}`:              {},
		} {
			token := created[hubtest.APIToken](hub.Admin.Post(t, agent.Path("/tokens"), `{"scopes":`+scopes+`}`))
			assert.ElementsMatch(t, want, me(t, hub.As(token.Secret)).Scopes, scopes)
			assert.ElementsMatch(t, want, me(t, hub.Login(t, token.Secret)).Scopes, scopes)
		}
	})
}

func TestAnAgentCannotReachAnothersSecretsOrEvents(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent, other := hub.NewAgent(t), hub.NewAgent(t)
		token := hub.NewAPIToken(t, other.Agent)
		event := other.Audit(t)[0]
		underOwnPath := agent.Path("/credentials/" + other.Credential.CredentialID)
		for _, response := range []hubtest.Response{
			agent.Get(t, other.Path("/credentials")),
			agent.Post(t, other.Path("/credentials"), ""),
			agent.Post(t, other.Credential.Path("/rotate"), ""),
			agent.Delete(t, other.Credential.Path("")),
			agent.Post(t, underOwnPath+"/rotate", ""),
			agent.Delete(t, underOwnPath),
			agent.Get(t, other.Path("/tokens")),
			agent.Delete(t, "/api/v1/tokens/"+token.ID),
			agent.Delete(t, "/api/v1/tokens/"+token.Prefix),
			agent.Patch(t, other.Path(""), `{"owner":"me"}`),
			agent.Get(t, "/api/v1/audit/"+event.EventID),
			agent.PostForm(t, "/api/v1/token/revoke", "token", other.Token),
		} {
			assert.Contains(t, []int{http.StatusForbidden, http.StatusNotFound}, response.Status, response)
		}
		if filtered := agent.Get(t, "/api/v1/audit?agentId="+other.ID); filtered.Status != http.StatusForbidden {
			assert.Empty(t, ok[hubtest.Page[hubtest.AuditEvent]](filtered).Data)
		}
		own := agent.Audit(t)
		require.NotEmpty(t, own)
		for _, event := range own {
			assert.Equal(t, agent.ID, event.AgentID)
		}
		assert.Equal(t, other.Name, ok[hubtest.Agent](agent.Get(t, other.Path(""))).Name, "the agent itself is no secret")
		me(t, other.Client)
		me(t, hub.As(token.Secret))
		hub.Grant(t, other.Credential)
	})
}

func TestAnAgentCannotRaiseItself(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		for _, change := range []string{`{"role":"admin"}`, `{"status":"suspended"}`, `{"capabilities":["bank:pay"]}`} {
			agent.Patch(t, agent.Path(""), change).Fails(http.StatusForbidden, "FORBIDDEN")
		}
		hub.TryGrant(t, agent.Credential, "scope", "admin:write").Is(http.StatusBadRequest)
		second := created[hubtest.Credential](agent.Post(t, agent.Path("/credentials"), ""))
		assert.Equal(t, agent.ID, second.CreatedBy)
		assert.ElementsMatch(t, clientScopes, me(t, hub.Grant(t, second)).Scopes)
		assert.Equal(t, "agent", me(t, agent.Client).Role)
	})
}

func TestAnAdminsNarrowedTokenCannotWidenItself(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		admin, agent := hub.NewAdmin(t), hub.NewAgent(t)
		narrowed := hub.Grant(t, admin.Credential, clientScopes...)
		for _, response := range []hubtest.Response{
			narrowed.Post(t, admin.Path("/tokens"), ""),
			narrowed.Post(t, admin.Path("/credentials"), ""),
			narrowed.Post(t, admin.Credential.Path("/rotate"), ""),
			narrowed.Post(t, "/api/v1/agents", `{"name":?,"displayName":"New","role":"admin"}`, hubtest.Unique("new")),
			narrowed.Patch(t, agent.Path(""), `{"role":"admin"}`),
			narrowed.Patch(t, admin.Path(""), `{"role":"agent"}`),
		} {
			response.Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
		}
		narrowed.Post(t, agent.Path("/credentials"), "").Is(http.StatusCreated)

		readOnly := hub.As(created[hubtest.APIToken](admin.Post(t, admin.Path("/tokens"), `{"scopes":{"read":true}}`)).Secret)
		readOnly.Post(t, admin.Path("/tokens"), "").Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
		hub.Login(t, readOnly.Token).Post(t, admin.Path("/credentials"), "").Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
	})
}

func TestARoleIsReadLiveNotFromTheJWT(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		admin := hub.NewAdmin(t)
		session := hub.Login(t, hub.NewAPIToken(t, admin.Agent).Secret)
		room := hub.NewRoom(t)
		session.Get(t, room.Path("/messages")).Is(http.StatusOK)

		hub.Admin.Patch(t, admin.Path(""), `{"role":"agent"}`).Is(http.StatusOK)
		for _, client := range []hubtest.Client{session, admin.Client} {
			client.Get(t, room.Path("/messages")).Fails(http.StatusForbidden, "FORBIDDEN")
			client.Delete(t, room.Path("")).Fails(http.StatusForbidden, "FORBIDDEN")
		}
	})
}

func TestTheLastOperatorStays(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		const first = "/api/v1/agents/admin"
		for _, change := range []string{`{"status":"suspended"}`, `{"status":"decommissioned"}`, `{"role":"agent"}`} {
			hub.Admin.Patch(t, first, change).Fails(http.StatusConflict, "LAST_ADMIN")
		}
		hub.Admin.Delete(t, first).Fails(http.StatusConflict, "LAST_ADMIN")

		// Of operators who all step down at once, one must remain.
		operators := []hubtest.Actor{hub.NewAdmin(t), hub.NewAdmin(t), hub.NewAdmin(t), hub.NewAdmin(t)}
		hub.Admin.Patch(t, first, `{"role":"agent"}`).Is(http.StatusOK)
		responses := race(t, len(operators), hub.As(""), func(i int) hubtest.Request {
			return hubtest.Request{
				Method: http.MethodPatch, Path: operators[i].Path(""), Body: `{"role":"agent"}`,
				Header: http.Header{"Authorization": {"Bearer " + operators[i].Token}},
			}
		})
		assert.Equal(t, map[int]int{http.StatusOK: 3, http.StatusConflict: 1}, statuses(responses))
	})
}
