package signin_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheConsentPageCannotBeFramedOrForged(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	person := hub.NewPerson(t, "default", "agent")
	client := hub.NewAuthorization(hub.NewOAuthClient(t, "<img src=x>\u202e"))

	stranger := hub.NewBrowser()
	assert.Equal(t, client.Path(), stranger.Open(t, client.Path()).Redirected().Get("next"))
	signedIn := stranger.Send(t, http.MethodPost, "/console/sign-in", "token", person.Token.Secret, "next", client.Path())
	assert.Equal(t, client.Path(), signedIn.Header.Get("Location"))

	page := person.Open(t, client.Path())
	shows(t, page, http.StatusOK, `&lt;img src=x&gt;\u202e`)
	shows(t, page, http.StatusOK, ">127.0.0.1:49152<")
	assert.Contains(t, page.Header.Get("Content-Security-Policy"), "frame-ancestors 'none'")

	allow := []string{"decision", "allow", "name", hubtest.Unique("forged")}
	person.Send(t, http.MethodPost, client.Path(), allow...).Is(http.StatusForbidden)
	person.WithHeader("Sec-Fetch-Site", "cross-site").Submit(t, client.Path(), allow...).Is(http.StatusForbidden)
	person.Open(t, client.Path()+"&"+hubtest.Query(allow...)).Is(http.StatusOK)
	hub.Admin.Get(t, "/api/v1/agents/"+allow[3]).Is(http.StatusNotFound)

	want := url.Values{"error": {"access_denied"}, "state": client.Query["state"], "iss": {hub.Issuer()}}
	assert.Equal(t, want, person.Submit(t, client.Path(), "decision", "deny").Redirected())
	assert.Equal(t, "access_denied", lastRefusal(t, hub, "agentId", person.ID))
	answer := person.Submit(t, client.Path(), allow...).Redirected()
	assert.Equal(t, url.Values{"code": answer["code"], "state": want["state"], "iss": want["iss"]}, answer)
}

func TestAMistakeInARequestGoesOnlyToTheClientsOwnAddress(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	person, id := hub.NewPerson(t, "default", "agent"), hub.NewOAuthClient(t, "Editor")
	for _, c := range [][3]string{
		{"response_type", "token", "unsupported_response_type"}, {"response_type", "", "invalid_request"},
		{"code_challenge", "", "invalid_request"}, {"code_challenge_method", "plain", "invalid_request"}, {"code_challenge_method", "", "invalid_request"},
		{"resource", "https://other.example.com/mcp", "invalid_target"}, {"scope", "admin:write", "invalid_scope"},
	} {
		client := hub.NewAuthorization(id, c[0], c[1])
		for _, response := range []hubtest.Response{person.Open(t, client.Path()), person.Submit(t, client.Path(), "decision", "allow", "name", "never")} {
			answer := response.Redirected()
			assert.Equal(t, []string{c[2], client.Query.Get("state"), hub.Issuer(), ""},
				[]string{answer.Get("error"), answer.Get("state"), answer.Get("iss"), answer.Get("code")}, c)
		}
	}
	for _, c := range [][2]string{
		{"client_id", "unknown"}, {"client_id", ""}, {"client_id", "nul\x00"},
		{"redirect_uri", hubtest.Callback + "/more"}, {"redirect_uri", "https://other.example.com/callback"},
	} {
		path := hub.NewAuthorization(id, c[0], c[1]).Path()
		person.Open(t, path).Is(http.StatusBadRequest)
		person.Submit(t, path, "decision", "deny").Is(http.StatusBadRequest)
	}
	person.Open(t, hub.NewAuthorization(id).Path()+"&client_id=other").Is(http.StatusBadRequest)
	person.Open(t, hub.NewAuthorization(id, "redirect_uri", "http://127.0.0.1:1/callback").Path()).Is(http.StatusOK)

	const site = "https://app.example.com/done?tenant=1"
	remote := created[map[string]any](hub.As("").Post(t, "/api/v1/oauth/register", `{"redirect_uris":[?]}`, site))["client_id"].(string)
	shows(t, person.Open(t, hub.NewAuthorization(remote, "redirect_uri", site, "code_challenge", "").Path()), http.StatusBadRequest, "Go back to app.example.com")
	allowed := person.Submit(t, hub.NewAuthorization(remote, "redirect_uri", site).Path(), "decision", "allow", "name", hubtest.Unique("site"))
	assert.True(t, strings.HasPrefix(allowed.Header.Get("Location"), site+"&code="), allowed.Header)
}

func TestAClientActsOnlyAsAnAgentOfThePersons(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		home := newWorkspace(t, hub)
		person, boss := hub.NewPerson(t, home, "agent"), hub.NewPerson(t, home, "admin")
		agent, admin, foreign := hub.NewActor(t, home, "agent"), hub.NewActor(t, home, "admin"), hub.NewAgent(t)
		client := hub.NewAuthorization(hub.NewOAuthClient(t, "Editor"))
		refused := func(b hubtest.Browser, ids ...string) {
			t.Helper()
			for _, id := range ids {
				assert.NotContains(t, string(b.Open(t, client.Path()).Body), `value="`+id+`"`)
				shows(t, b.Submit(t, client.Path(), "decision", "allow", "agent", id), http.StatusForbidden, "never as an admin")
			}
		}
		refused(person.Browser, agent.ID, admin.ID, person.ID, foreign.ID, "unknown")
		refused(boss.Browser, admin.ID, person.ID, boss.ID, foreign.ID)
		shows(t, hub.SignIn(t, hub.NewAPIToken(t, agent.Agent).Secret).Open(t, client.Path()), http.StatusForbidden, "Only a person or an admin")
		shows(t, person.Submit(t, client.Path(), "decision", "allow", "name", agent.Name), http.StatusConflict, "is taken")
		person.Submit(t, client.Path(), "decision", "allow", "name", "Not a name").Is(http.StatusBadRequest)

		assignments := "/api/v1/people/" + person.ID + "/agents/"
		put(t, admin.Client, assignments+admin.ID, "").Invalid("agent")
		put(t, hub.Admin, assignments+foreign.ID, "").Is(http.StatusNotFound)
		put(t, admin.Client, assignments+agent.Name, "").Is(http.StatusNoContent)
		shows(t, person.Open(t, client.Path()), http.StatusOK, agent.Name)
		assigned, own, bosses := client.Complete(t, person.Browser, agent.ID), client.Complete(t, person.Browser, ""), client.Complete(t, boss.Browser, agent.ID)
		shows(t, callWhoami(t, hub, assigned.Access), http.StatusOK, agent.Name)
		require.Len(t, ok[struct{ AgentIDs []string }](admin.Get(t, "/api/v1/people/"+person.ID)).AgentIDs, 2)
		require.Equal(t, []string{agent.ID}, ok[struct{ AgentIDs []string }](admin.Get(t, "/api/v1/people/"+boss.ID)).AgentIDs)

		admin.Delete(t, assignments+agent.ID).Is(http.StatusNoContent)
		callWhoami(t, hub, assigned.Access).Is(http.StatusUnauthorized)
		callWhoami(t, hub, own.Access).Is(http.StatusOK)
		callWhoami(t, hub, bosses.Access).Is(http.StatusOK)

		admin.Patch(t, agent.Path(""), `{"role":"admin"}`).Is(http.StatusOK)
		callWhoami(t, hub, bosses.Access).Is(http.StatusUnauthorized)
		assert.Equal(t, "invalid_grant", oauthError(client.Refresh(t, bosses.Refresh)))
	})
}

func TestAPersonCanMakeOnlySoManyAgents(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	person, client := hub.NewPerson(t, "default", "agent"), hub.NewAuthorization(hub.NewOAuthClient(t, "Editor"))
	for range 25 {
		client.Allow(t, person.Browser, "")
	}
	shows(t, person.Submit(t, client.Path(), "decision", "allow", "name", hubtest.Unique("more")), http.StatusForbidden, "You have 25 agents")
}
