package contract_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const profile = `{"email":?,"agentType":?,"version":"1.0.0","capabilities":["resume:read"],"owner":?,"deploymentEnv":"staging"}`

func TestRegisteringAnAgent(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		name := hubtest.Unique("ada")
		named := created[hubtest.Agent](hub.Admin.Post(t, "/api/v1/agents", `{"name":?,"displayName":"Ada"}`, name))
		assert.Equal(t, hubtest.Agent{
			ID: named.ID, AgentID: named.ID, WorkspaceID: "default", Name: name, DisplayName: "Ada", Role: "agent", Status: "active",
			Capabilities: []string{}, CreatedAt: named.CreatedAt, UpdatedAt: named.CreatedAt,
		}, named)
		assert.Equal(t, named, ok[hubtest.Agent](hub.Admin.Get(t, named.Path(""))))
		assert.Equal(t, named, ok[hubtest.Agent](hub.Admin.Get(t, "/api/v1/agents/"+name)))
		hub.Admin.Post(t, "/api/v1/agents", `{"name":?,"displayName":"Again"}`, name).Fails(http.StatusConflict, "AGENT_ALREADY_EXISTS")
		hub.Admin.Get(t, "/api/v1/agents/"+unknownID).Fails(http.StatusNotFound, "AGENT_NOT_FOUND")

		email := name + "@example.com"
		derived := created[hubtest.Agent](hub.Admin.Post(t, "/api/v1/agents", profile, email, "screener", "talent"))
		assert.True(t, strings.HasPrefix(derived.Name, name) && derived.Name != name, "a free name from the address, not %q", derived.Name)
		assert.Equal(t, []string{email, "screener", "1.0.0", "talent", "staging", "agent"},
			[]string{derived.Email, derived.AgentType, derived.Version, derived.Owner, derived.DeploymentEnv, derived.Role})
		assert.Equal(t, []string{"resume:read"}, derived.Capabilities)
		hub.Admin.Post(t, "/api/v1/agents", profile, strings.ToUpper(email), "screener", "talent").Fails(http.StatusConflict, "AGENT_ALREADY_EXISTS")

		both := created[hubtest.Agent](hub.Admin.Post(t, "/api/v1/agents",
			`{"name":?,"displayName":"Both","role":"admin",`+profile[1:], name+"-both", "both-"+email, "router", "talent"))
		assert.Equal(t, []string{name + "-both", "admin", "router"}, []string{both.Name, both.Role, both.AgentType})
	})
}

func TestABadAgentIsRefusedByField(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		const named = `{"name":"never-made","displayName":"Never",`
		for body, field := range map[string]string{
			`{"name":"Upper","displayName":"x"}`:                               "name",
			`{"name":"-dash","displayName":"x"}`:                               "name",
			`{"name":7,"displayName":"x"}`:                                     "name",
			`{"name":"` + strings.Repeat("a", 65) + `","displayName":"x"}`:     "name",
			`{"name":"long","displayName":"` + strings.Repeat("é", 129) + `"}`: "displayName",
			named + `"role":"root"}`:                                           "role",
			named + `"email":"nobody"}`:                                        "email",
			named + `"agentType":"wizard"}`:                                    "agentType",
			named + `"version":"one"}`:                                         "version",
			named + `"capabilities":["everything"]}`:                           "capabilities",
			named + `"deploymentEnv":"moon"}`:                                  "deploymentEnv",
			`{"email":"half@example.com","agentType":"router"}`:                "owner",
		} {
			hub.Admin.Post(t, "/api/v1/agents", body).Invalid(field)
		}
		hub.Admin.Post(t, "/api/v1/agents", `{}`).Fails(http.StatusBadRequest, "VALIDATION_ERROR")
	})
}

func TestListingAgents(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		owner := hubtest.Unique("team")
		var ids []string
		for _, kind := range []string{"router", "router", "monitor"} {
			ids = append(ids, created[hubtest.Agent](hub.Admin.Post(t, "/api/v1/agents", profile, hubtest.Unique("a")+"@example.com", kind, owner)).ID)
		}
		hub.Admin.Patch(t, "/api/v1/agents/"+ids[0], `{"status":"suspended"}`).Is(http.StatusOK)
		id := func(a hubtest.Agent) string { return a.ID }
		list := func(query string) hubtest.Page[hubtest.Agent] {
			return ok[hubtest.Page[hubtest.Agent]](hub.Admin.Get(t, "/api/v1/agents?owner="+owner+query))
		}

		assert.Subset(t, pluck(ok[[]hubtest.Agent](hub.Admin.Get(t, "/api/v1/agents")), id), ids, "a bare array of all")
		byOAuth := ok[hubtest.Page[hubtest.Agent]](hub.NewAgent(t).Get(t, "/api/v1/agents"))
		assert.Equal(t, []int{1, 20}, []int{byOAuth.Page, byOAuth.Limit})

		first, second := list("&limit=2"), list("&limit=2&page=2")
		assert.Equal(t, []int{3, 2, 2}, []int{second.Total, second.Page, second.Limit})
		assert.ElementsMatch(t, ids, pluck(append(first.Data, second.Data...), id))
		assert.Empty(t, list("&page=9").Data)
		assert.Equal(t, ids[2:], pluck(list("&agentType=monitor").Data, id))
		assert.Equal(t, ids[:1], pluck(list("&status=suspended").Data, id))
		for _, bad := range []string{"page=0", "limit=0", "limit=101", "limit=ten", "status=asleep", "agentType=wizard"} {
			field, _, _ := strings.Cut(bad, "=")
			hub.Admin.Get(t, "/api/v1/agents?"+bad).Invalid(field)
		}
	})
}

func TestChangingAnAgent(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := created[hubtest.Agent](hub.Admin.Post(t, "/api/v1/agents", profile, hubtest.Unique("a")+"@example.com", "router", "ops"))
		changed := ok[hubtest.Agent](hub.Admin.OffSpec().Patch(t, agent.Path(""), `{"version":"1.5.0","capabilities":["email:send"],"owner":null}`))
		assert.False(t, changed.UpdatedAt.Before(agent.UpdatedAt))
		agent.Version, agent.Capabilities, agent.UpdatedAt = "1.5.0", []string{"email:send"}, changed.UpdatedAt
		assert.Equal(t, agent, changed, "only the fields given change")

		for _, change := range []string{`{"email":"new@example.com"}`, `{"agentId":"` + unknownID + `"}`, `{"createdAt":"2020-01-01T00:00:00Z"}`} {
			hub.Admin.Patch(t, agent.Path(""), change).Fails(http.StatusBadRequest, "IMMUTABLE_FIELD")
		}
		hub.Admin.Patch(t, agent.Path(""), `{"status":"asleep"}`).Invalid("status")
		hub.Admin.Patch(t, "/api/v1/agents/"+unknownID, `{"owner":"x"}`).Fails(http.StatusNotFound, "AGENT_NOT_FOUND")
	})
}

func TestDecommissioningIsForGood(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		deleted, patched := hub.NewAgent(t), hub.NewAgent(t)
		hub.Admin.Delete(t, deleted.Path("")).Is(http.StatusNoContent)
		hub.Admin.Patch(t, patched.Path(""), `{"status":"decommissioned"}`).Is(http.StatusOK)
		for _, agent := range []hubtest.Actor{deleted, patched} {
			assert.Equal(t, "decommissioned", ok[hubtest.Agent](hub.Admin.Get(t, agent.Path(""))).Status)
			assert.Equal(t, "revoked", credentials(t, hub.Admin, agent.Agent, "").Data[0].Status)
			hub.Admin.Delete(t, agent.Path("")).Fails(http.StatusConflict, "AGENT_ALREADY_DECOMMISSIONED")
			hub.Admin.Patch(t, agent.Path(""), `{"status":"active"}`).Fails(http.StatusForbidden, "AGENT_DECOMMISSIONED")
			hub.Admin.Post(t, agent.Path("/credentials"), "").Fails(http.StatusForbidden, "AGENT_NOT_ACTIVE")
		}
	})
}

func TestTheDirectoryShowsActiveAgentsAndWhoIsOnline(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		reader, listener, suspended := hub.NewAgent(t), hub.NewAgent(t), hub.NewAgent(t)
		hub.Admin.Patch(t, suspended.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
		type entry struct {
			Name   string
			Online bool
		}
		online := func() map[string]bool {
			byName := map[string]bool{}
			for _, agent := range ok[[]entry](reader.Get(t, "/api/v1/directory")) {
				byName[agent.Name] = agent.Online
			}
			return byName
		}
		absent := hubtest.Read[hubtest.Agent](hub.Admin.Post(t, "/api/v1/agents", `{"name":?,"displayName":"Absent"}`, hubtest.Unique("absent")), http.StatusCreated)
		listener.Connect(t, hubtest.Plain)
		hubtest.Eventually(t, "the listener is online", func() bool { return online()[listener.Name] })
		assert.Subset(t, online(), map[string]bool{reader.Name: true, absent.Name: false})
		assert.NotContains(t, online(), suspended.Name)
	})
}

func TestQuotasHoldUnderConcurrentRequests(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_MAX_AGENTS=6", "AGENTHUB_MAX_TOKENS_PER_MONTH=5")
		client := hub.NewAgent(t) // the second agent, with its first token
		newAgent := func(int) hubtest.Request {
			return post("/api/v1/agents", `{"name":?,"displayName":"New"}`, hubtest.Unique("new"))
		}
		assert.Equal(t, map[int]int{http.StatusCreated: 4, http.StatusForbidden: 12}, statuses(race(t, 16, hub.Admin, newAgent)))
		grants := race(t, 16, hub.As(""), func(int) hubtest.Request { return grantRequest(client.Credential) })
		assert.Equal(t, map[int]int{http.StatusOK: 4, http.StatusForbidden: 12}, statuses(grants))

		hub.Restart(t)
		hub.Admin.Do(t, newAgent(0)).Fails(http.StatusForbidden, "FREE_TIER_LIMIT_EXCEEDED")
		hub.TryGrant(t, client.Credential).Fails(http.StatusForbidden, "FREE_TIER_LIMIT_EXCEEDED")
	})
}
