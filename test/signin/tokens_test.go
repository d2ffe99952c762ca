package signin_test

import (
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const talkScopes = "messages:read messages:write proposals:read proposals:write tasks:read tasks:write"

func TestACodeIsBoundAndWorksOnce(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		person, resource := hub.NewPerson(t, "default", "admin"), hub.URL+"/mcp"
		client := hub.NewAuthorization(hub.NewOAuthClient(t, "Editor"), "resource", resource, "scope", talkScopes+" admin:write agents:write offline_access")
		code := client.Allow(t, person.Browser, "")
		otherVerifier, otherClient := hub.NewAuthorization(client.ClientID), client
		otherClient.ClientID = hub.NewOAuthClient(t, "Other")
		assert.Equal(t, "invalid_grant", oauthError(otherVerifier.Redeem(t, code)))
		assert.Equal(t, "invalid_grant", oauthError(otherClient.Redeem(t, code)))
		assert.Equal(t, "invalid_grant", oauthError(client.Redeem(t, code, "redirect_uri", "http://127.0.0.1:1/callback")))
		assert.Equal(t, "invalid_grant", oauthError(client.Redeem(t, code+"x")))
		assert.Equal(t, "invalid_request", oauthError(client.Redeem(t, "")))
		assert.Equal(t, "invalid_target", oauthError(client.Redeem(t, code, "resource", hub.URL)))
		assert.Empty(t, grantsOf(t, hub.Admin, person.Agent), "the client has not come for it")

		tokens := ok[hubtest.BrowserTokens](client.Redeem(t, code, "redirect_uri", hubtest.Callback, "resource", hub.Issuer()+"/mcp/"))
		assert.Equal(t, talkScopes, tokens.Scope, "an admin's consent gives no management scope")
		described := jwt.MapClaims{}
		_, _, err := jwt.NewParser().ParseUnverified(tokens.Access, described)
		require.NoError(t, err)
		assert.Equal(t, []any{client.ClientID, resource}, []any{described["client_id"], described["aud"]})
		hub.As(tokens.Access).Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
		callWhoami(t, hub, tokens.Refresh).Is(http.StatusUnauthorized)

		var stored string
		require.NoError(t, hub.DB(t).QueryRowContext(t.Context(),
			"SELECT code_hash || family_hash || refresh_hash || salt FROM browser_grants WHERE person_id = $1", person.ID).Scan(&stored))
		for _, secret := range append(strings.Split(tokens.Refresh, "-"), code) {
			assert.NotContains(t, stored+hub.Log()+string(hub.Admin.Get(t, "/api/v1/audit?limit=100").Body), secret)
		}

		assert.Equal(t, "invalid_grant", oauthError(otherVerifier.Redeem(t, code)))
		callWhoami(t, hub, tokens.Access).Is(http.StatusOK)
		assert.Equal(t, "invalid_grant", oauthError(client.Redeem(t, code)))
		callWhoami(t, hub, tokens.Access).Is(http.StatusUnauthorized)
		assert.Equal(t, "reused", lastRefusal(t, hub, "agentId", described["sub"].(string)))
	})
}

func TestCodesAndRefreshTokensWorkAcrossNodes(t *testing.T) {
	t.Parallel()
	first := hubtest.Start(t, hubtest.Postgres, "AGENTHUB_PUBLIC_URL=http://hub.example.com")
	second := first.Node(t)
	here := first.NewAuthorization(second.NewOAuthClient(t, "Editor"))
	there := second.NewAuthorization(here.ClientID)
	there.Verifier = here.Verifier
	browser := first.SignIn(t, hubtest.AdminToken)
	race := func(ask func(hubtest.Authorization) hubtest.Response) (given []string) {
		answers := make([]hubtest.Response, 6)
		var racers sync.WaitGroup
		for i := range answers {
			racers.Go(func() { answers[i] = ask([]hubtest.Authorization{here, there}[i%2]) })
		}
		racers.Wait()
		for _, answer := range answers {
			if answer.Status == http.StatusOK {
				given = append(given, ok[hubtest.BrowserTokens](answer).Refresh)
			}
		}
		return given
	}
	raced := here.Allow(t, browser, "")
	assert.Len(t, race(func(a hubtest.Authorization) hubtest.Response { return a.Redeem(t, raced) }), 1)

	oldest := ok[hubtest.BrowserTokens](there.Redeem(t, here.Allow(t, browser, "")))
	next := race(func(a hubtest.Authorization) hubtest.Response { return a.Refresh(t, oldest.Refresh) })
	require.Len(t, next, 6, "within the grace, a repeat is no theft")
	for _, token := range next {
		assert.Equal(t, next[0], token)
	}
	newest := ok[hubtest.BrowserTokens](here.Refresh(t, next[0]))
	callWhoami(t, second, newest.Access).Is(http.StatusOK)

	assert.Equal(t, "invalid_grant", oauthError(here.Refresh(t, oldest.Refresh)))
	assert.Equal(t, "invalid_grant", oauthError(there.Refresh(t, newest.Refresh)))
	hubtest.Eventually(t, "the other node refuses the token", func() bool { return callWhoami(t, second, newest.Access).Status == http.StatusUnauthorized })
}

func TestARefusedRefreshCostsTheClientNothing(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	home := newWorkspace(t, hub)
	person, client := hub.NewPerson(t, home, "agent"), hub.NewAuthorization(hub.NewOAuthClient(t, "Editor"), "scope", "messages:read tasks:read")
	tokens := client.Complete(t, person.Browser, "")
	unrotated := func() {
		t.Helper()
		var previous string
		require.NoError(t, hub.DB(t).QueryRowContext(t.Context(), "SELECT previous_hash FROM browser_grants WHERE person_id = $1", person.ID).Scan(&previous))
		assert.Empty(t, previous)
	}
	assert.Equal(t, "invalid_scope", oauthError(client.Refresh(t, tokens.Refresh, "scope", "messages:write")))
	assert.Equal(t, "invalid_grant", oauthError(hub.NewAuthorization(hubtest.CommandLine).Refresh(t, tokens.Refresh)))

	setSwitch(t, hub, home, false)
	assert.Equal(t, "temporarily_unavailable", client.Refresh(t, tokens.Refresh).Fails(http.StatusForbidden, "AGENT_KILLED").Error)
	callWhoami(t, hub, tokens.Access).Fails(http.StatusForbidden, "AGENT_KILLED")
	person.Submit(t, client.Path(), "decision", "allow", "name", "never").Is(http.StatusForbidden)
	setSwitch(t, hub, home, true)
	unrotated()

	narrowed := ok[hubtest.BrowserTokens](client.Refresh(t, tokens.Refresh, "scope", "tasks:read"))
	assert.Equal(t, "tasks:read", narrowed.Scope)
	assert.Equal(t, "messages:read tasks:read", ok[hubtest.BrowserTokens](client.Refresh(t, narrowed.Refresh)).Scope)
}

func TestGrantsAreListedAndRevocable(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		person, other := hub.NewPerson(t, "default", "agent"), hub.NewPerson(t, "default", "agent")
		client, own := hub.NewAuthorization(hub.NewOAuthClient(t, "Editor")), hub.As(person.Token.Secret)
		giveUp := func(token string) {
			hub.As("").PostForm(t, "/api/v1/token/revoke", "token", token, "client_id", client.ClientID).Is(http.StatusOK)
		}
		for _, end := range []func(listedGrant, hubtest.BrowserTokens){
			func(g listedGrant, _ hubtest.BrowserTokens) {
				own.Delete(t, person.Path("/grants/"+g.ID)).Is(http.StatusNoContent)
			},
			func(g listedGrant, _ hubtest.BrowserTokens) {
				hub.Admin.Delete(t, "/api/v1/agents/"+g.AgentID+"/grants/"+g.ID).Is(http.StatusNoContent)
			},
			func(g listedGrant, _ hubtest.BrowserTokens) {
				shows(t, person.Open(t, "/console/w/default/connections"), http.StatusOK, g.ID)
				person.Submit(t, "/console/w/default/connections/"+g.ID+"/revoke").Is(http.StatusSeeOther)
			},
			func(_ listedGrant, tokens hubtest.BrowserTokens) { giveUp(tokens.Refresh); giveUp(tokens.Refresh) },
			func(_ listedGrant, tokens hubtest.BrowserTokens) { giveUp(tokens.Access) },
			func(g listedGrant, _ hubtest.BrowserTokens) {
				hub.Admin.Delete(t, "/api/v1/agents/"+g.AgentID).Is(http.StatusNoContent)
			},
			func(listedGrant, hubtest.BrowserTokens) {
				hub.Admin.Delete(t, "/api/v1/tokens/"+person.Token.ID).Is(http.StatusNoContent)
			},
		} {
			tokens := client.Complete(t, person.Browser, "")
			list := grantsOf(t, own, person.Agent)
			require.Len(t, list, 1)
			g := list[0]
			assert.Equal(t, listedGrant{g.ID, g.AgentID, person.ID, "Editor", "127.0.0.1:49152", talkScopes}, g)
			hub.As(other.Token.Secret).Delete(t, person.Path("/grants/"+g.ID)).Is(http.StatusForbidden)
			hub.As(other.Token.Secret).Delete(t, other.Path("/grants/"+g.ID)).Is(http.StatusNotFound)
			hub.As("").PostForm(t, "/api/v1/token/revoke", "token", tokens.Refresh, "client_id", "other").Is(http.StatusBadRequest)
			callWhoami(t, hub, tokens.Access).Is(http.StatusOK)

			end(g, tokens)
			callWhoami(t, hub, tokens.Access).Is(http.StatusUnauthorized)
			assert.Equal(t, "invalid_grant", oauthError(client.Refresh(t, tokens.Refresh)))
			assert.Empty(t, grantsOf(t, hub.Admin, person.Agent))
			assert.Len(t, hub.Admin.Audit(t, "agentId", g.AgentID, "action", "credential.revoked"), 1)
		}
	})
}

func TestAGrantEndsNoLaterThanTheTokenThatSignedIn(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	person, expiry := hub.NewPerson(t, "default", "agent"), time.Now().Add(10*time.Minute).Truncate(time.Second)
	token := created[hubtest.APIToken](hub.Admin.Post(t, person.Path("/tokens"), `{"expiresAt":?}`, expiry))
	tokens := hub.NewAuthorization(hub.NewOAuthClient(t, "Editor")).Complete(t, hub.SignIn(t, token.Secret), "")
	assert.LessOrEqual(t, tokens.ExpiresIn, 600)
	listed := ok[struct {
		Grants []struct{ ExpiresAt time.Time }
	}](hub.Admin.Get(t, person.Path("/grants")))
	assert.WithinDuration(t, expiry, listed.Grants[0].ExpiresAt, 0)
}
