package signin_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAPersonIsAnAgentOfThatKind(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		type kinded struct{ ID, Name, Kind, Email string }
		home := newWorkspace(t, hub)
		admin := hub.NewActor(t, home, "admin")
		ada := created[kinded](admin.Post(t, "/api/v1/agents", `{"kind":"person","email":"Ada.L@Example.com"}`))
		assert.Equal(t, kinded{ada.ID, "ada-l", "person", "ada.l@example.com"}, ada)
		assert.Equal(t, ada, ok[kinded](admin.Get(t, "/api/v1/agents/ada-l")))
		assert.Equal(t, ada, ok[kinded](admin.Patch(t, "/api/v1/agents/"+ada.ID, `{"displayName":"Ada"}`)))
		assert.Equal(t, ada, ok[hubtest.Page[kinded]](admin.Get(t, "/api/v1/agents")).Data[1])
		directory := ok[[]kinded](admin.Get(t, "/api/v1/directory"))
		assert.Equal(t, []string{"agent", "person"}, []string{directory[0].Kind, directory[1].Kind})
		assert.Contains(t, string(admin.Do(t, access.ToolCall("list_agents", "{}")).Body), `"displayName":"Ada","person":true`)

		admin.Post(t, "/api/v1/agents", `{"kind":"robot","name":"r","displayName":"R"}`).Invalid("kind")
		admin.Patch(t, admin.Path(""), `{"kind":"person"}`).Fails(http.StatusBadRequest, "IMMUTABLE_FIELD")
		admin.Get(t, "/api/v1/people/"+admin.ID).Fails(http.StatusNotFound, "AGENT_NOT_FOUND")
		admin.Patch(t, "/api/v1/people/ada-l", `{"email":"nobody"}`).Invalid("email")
		bob := created[kinded](admin.Post(t, "/api/v1/agents", `{"kind":"person","name":"bob","displayName":"Bob"}`))
		admin.Patch(t, "/api/v1/people/bob", `{"email":?}`, ada.Email).Fails(http.StatusConflict, "AGENT_ALREADY_EXISTS")
		admin.Patch(t, "/api/v1/people/bob", `{"email":"bob@example.com"}`).Is(http.StatusOK)
		assert.Equal(t, "bob@example.com", ok[kinded](admin.Get(t, "/api/v1/agents/"+bob.ID)).Email)

		// An address is a way in, so a token that could not issue an API token cannot give one.
		const eve = `{"kind":"person","email":"eve@example.com"}`
		hub.Grant(t, admin.Credential, "agents:write").Post(t, "/api/v1/agents", eve).Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
		scoped := created[hubtest.Credential](admin.Post(t, admin.Path("/credentials"), `{"scope":"agents:write admin:write"}`))
		hub.Grant(t, scoped).Post(t, "/api/v1/agents", eve).Fails(http.StatusForbidden, "FORBIDDEN")
		admin.Delegate(t).Post(t, "/api/v1/agents", eve).Fails(http.StatusForbidden, "FORBIDDEN")
	})
}

func TestAPersonsMessageResetsATurnBudget(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent, person := hub.NewAgent(t), hub.NewPerson(t, "default", "agent")
		room := hub.NewRoom(t, agent, hubtest.Actor{Agent: person.Agent})
		hub.Admin.Patch(t, room.Path(""), `{"maxAgentTurns":1}`).Is(http.StatusOK)
		login := hub.NewAuthorization(hubtest.CommandLine).Complete(t, person.Browser, "")
		delegated := hub.As(login.Access).Delegate(t)
		for _, token := range []string{person.Token.Secret, login.Access} {
			agent.Send(t, room, "one")
			agent.Post(t, room.Path("/messages"), `{"body":"two"}`).Fails(http.StatusConflict, "ROOM_PAUSED")
			delegated.Post(t, room.Path("/messages"), `{"body":"a sub-agent is no person"}`).Fails(http.StatusConflict, "ROOM_PAUSED")
			hub.As(token).Send(t, room, "go on")
		}
		agent.Send(t, room, "three")
	})
}

func TestRequirePersonLetsOnlyAPersonInTheConsoleApprove(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		home := newWorkspace(t, hub)
		agent, program, person := hub.NewActor(t, home, "agent"), hub.NewActor(t, home, "admin"), hub.NewPerson(t, home, "admin")
		type proposal struct{ ProposalID, Digest, Status string }
		propose := func() proposal {
			return created[proposal](agent.Post(t, "/api/v1/proposals", `{"intent":"Ship","actions":[{"run":"ship"}]}`))
		}
		approve := func(c hubtest.Client, p proposal) hubtest.Response {
			return c.Post(t, "/api/v1/proposals/"+p.ProposalID+"/approve", `{"digest":?}`, p.Digest)
		}
		policy, p := "/api/v1/workspaces/"+home+"/approval-policy", propose()
		assert.JSONEq(t, `{"requirePerson":false}`, string(program.Get(t, policy).Body))
		put(t, program.Client, policy, `{}`).Invalid("requirePerson")
		person.Submit(t, "/console/w/"+home+"/approval-policy", "requirePerson", "true").Is(http.StatusSeeOther)
		assert.JSONEq(t, `{"requirePerson":true}`, string(program.Get(t, policy).Body))
		require.Len(t, program.Audit(t, "action", "approval_policy.changed"), 1)

		login := hub.NewAuthorization(hubtest.CommandLine).Complete(t, person.Browser, "")
		for _, c := range []hubtest.Client{program.Client, hub.Admin, hub.As(person.Token.Secret), hub.Login(t, person.Token.Secret), hub.As(login.Access)} {
			assert.Contains(t, approve(c, p).Fails(http.StatusForbidden, "FORBIDDEN").Message, "requirePerson")
		}
		form := "/console/w/" + home + "/approvals/" + p.ProposalID + "/approve"
		shows(t, hub.SignIn(t, hubtest.AdminToken).Submit(t, form, "digest", p.Digest), http.StatusForbidden, "requirePerson")
		hub.NewPerson(t, home, "agent").Submit(t, form, "digest", p.Digest).Is(http.StatusForbidden)
		person.Submit(t, form, "digest", p.Digest).Is(http.StatusSeeOther)
		assert.Equal(t, "APPROVED", ok[proposal](agent.Get(t, "/api/v1/proposals/"+p.ProposalID)).Status)

		put(t, program.Client, policy, `{"requirePerson":false}`).Is(http.StatusOK)
		approve(program.Client, propose()).Is(http.StatusOK)
	})
}

func TestSuspendingAPersonEndsTheirSessionsAndGrantsForGood(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		person, client := hub.NewPerson(t, "default", "agent"), hub.NewAuthorization(hub.NewOAuthClient(t, "Editor"))
		tokens, unusedCode := client.Complete(t, person.Browser, ""), client.Allow(t, person.Browser, "")
		session := hub.Login(t, person.Token.Secret)
		for _, status := range []string{"suspended", "active"} {
			setStatus(t, hub, person.Agent, status)
			assert.False(t, person.IsSignedIn(t), status)
			session.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
			callWhoami(t, hub, tokens.Access).Is(http.StatusUnauthorized)
			assert.Equal(t, "invalid_grant", oauthError(client.Refresh(t, tokens.Refresh)))
			assert.Equal(t, "invalid_grant", oauthError(client.Redeem(t, unusedCode)))
		}
		assert.True(t, hub.SignIn(t, person.Token.Secret).IsSignedIn(t), "a new session works at once")
	})
}
