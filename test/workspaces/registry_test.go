package workspaces_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

type tokenList struct {
	Count  int
	Tokens []struct {
		ID, Prefix string
		LastUsedAt string `json:"last_used_at"`
	}
}

func TestRegistry(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub, url := hubtest.Start(t, store, allowLoopback, "AGENTHUB_HEARTBEAT_TIMEOUT=2s"), serve(t, http.NotFound)
		for name, test := range map[string]func(*testing.T, *hubtest.Hub, string){
			"rotation": testRotation, "raced registration": testRacedRegistration, "last token": testLastToken,
			"heartbeats": testHeartbeats, "peers": testPeers, "bad input": testBadInput,
		} {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				test(t, hub, url)
			})
		}
	})
}

func testRotation(t *testing.T, hub *hubtest.Hub, url string) {
	w, other := newWorkspace(t, hub, ""), newWorkspace(t, hub, "")
	old := w.register(t, hub, url)
	issued := hubtest.Read[newToken](old.Post(t, w.path("/tokens"), ""), http.StatusCreated)
	assert.Empty(t, hubtest.Read[tokenList](old.Get(t, w.path("/tokens")), http.StatusOK).Tokens[1].LastUsedAt)

	fresh := hub.As(issued.Secret)
	listed := hubtest.Read[tokenList](fresh.Get(t, "/workspaces/"+strings.ToUpper(w.ID)+"/tokens/"), http.StatusOK)
	require.Equal(t, 2, listed.Count)
	assert.Equal(t, issued.Secret[:8], listed.Tokens[1].Prefix)
	assert.NotEmpty(t, listed.Tokens[1].LastUsedAt)

	oldID, stranger := listed.Tokens[0].ID, other.newToken(t, hub)
	stranger.Get(t, w.path("/tokens")).Fails(http.StatusUnauthorized, "UNAUTHORIZED")
	stranger.Delete(t, other.path("/tokens/"+oldID)).Fails(http.StatusNotFound, "TOKEN_NOT_FOUND")
	fresh.Delete(t, w.path("/tokens/"+oldID)).Is(http.StatusOK)
	fresh.Delete(t, w.path("/tokens/"+oldID)).Fails(http.StatusNotFound, "TOKEN_NOT_FOUND")
	old.Get(t, w.path("/tokens")).Fails(http.StatusUnauthorized, "UNAUTHORIZED")

	assert.Empty(t, hubtest.Read[newToken](fresh.Do(t, w.registration(url)), http.StatusOK).Secret, "it has a live token")
	assert.Equal(t, 1, hubtest.Read[tokenList](fresh.Get(t, w.path("/tokens")), http.StatusOK).Count)
	assert.Zero(t, count(t, hub, "credentials WHERE hash = $1", issued.Secret))
	assert.NotContains(t, hub.Log(), issued.Secret)
}

func testRacedRegistration(t *testing.T, hub *hubtest.Hub, url string) {
	w := newWorkspace(t, hub, "")
	var racers []func() hubtest.Response
	for range 10 {
		racers = append(racers, hub.As(w.RegistrationToken).Background(t, w.registration(url)))
	}
	statuses := map[int]int{}
	for _, await := range racers {
		statuses[await().Status]++
	}
	assert.Equal(t, map[int]int{http.StatusOK: 1, http.StatusUnauthorized: 9}, statuses)
	assert.Equal(t, 1, hubtest.Read[tokenList](hub.Admin.Get(t, w.path("/tokens")), http.StatusOK).Count)
}

func testLastToken(t *testing.T, hub *hubtest.Hub, url string) {
	w := newWorkspace(t, hub, "")
	first := hub.As(hubtest.Read[newToken](hub.Admin.Do(t, w.registration(url)), http.StatusOK).Secret)
	first.Delete(t, w.path("/tokens/"+hubtest.Read[tokenList](first.Get(t, w.path("/tokens")), http.StatusOK).Tokens[0].ID)).Is(http.StatusOK)
	for _, token := range []string{"", first.Token, w.RegistrationToken} {
		hub.As(token).Do(t, w.registration(url)).Fails(http.StatusUnauthorized, "UNAUTHORIZED")
	}
	hub.As(newWorkspace(t, hub, "").RegistrationToken).Do(t, w.registration(url)).Fails(http.StatusNotFound, "WORKSPACE_NOT_FOUND")
	assert.NotEmpty(t, hubtest.Read[newToken](hub.Admin.Do(t, w.registration(url)), http.StatusOK).Secret, "an admin can let it back in")
}

func testHeartbeats(t *testing.T, hub *hubtest.Hub, url string) {
	w := newWorkspace(t, hub, "")
	assert.Equal(t, "provisioning", w.Status)
	own := w.register(t, hub, url)
	status := func() string { return hubtest.Read[workspace](own.Get(t, w.path("")), http.StatusOK).Status }
	hubtest.Eventually(t, "silence turns it offline", func() bool { return status() == "offline" })
	hubtest.Eventually(t, "a heartbeat turns it online", func() bool {
		own.OffSpec().Post(t, "/registry/heartbeat", `{"workspace_id":?,"active_tasks":3}`, w.ID).Is(http.StatusOK)
		return status() == "online"
	})
}

func testPeers(t *testing.T, hub *hubtest.Hub, url string) {
	parent, unrelated := newWorkspace(t, hub, ""), newWorkspace(t, hub, "")
	w, sibling, gone := newWorkspace(t, hub, parent.ID), newWorkspace(t, hub, parent.ID), newWorkspace(t, hub, parent.ID)
	child, nephew := newWorkspace(t, hub, w.ID), newWorkspace(t, hub, sibling.ID)
	hub.Admin.Delete(t, gone.path("")).Is(http.StatusNoContent)
	sibling.register(t, hub, url)
	own := w.newToken(t, hub)

	response := own.Get(t, "/registry/"+w.ID+"/peers")
	urls := map[string]string{}
	for _, peer := range hubtest.Read[[]workspace](response, http.StatusOK) {
		urls[peer.ID] = peer.URL
	}
	assert.Equal(t, map[string]string{parent.ID: "", child.ID: "", sibling.ID: hub.Issuer() + sibling.path("/a2a")}, urls)
	assert.NotContains(t, string(response.Body), url, "a peer learns the agent's own address")
	assert.Empty(t, hubtest.Read[[]workspace](unrelated.newToken(t, hub).Get(t, "/registry/"+unrelated.ID+"/peers"), http.StatusOK))

	const card = "/.well-known/agent-card.json"
	own.Get(t, sibling.path(card)).Is(http.StatusOK)
	own.Get(t, child.path(card)).Fails(http.StatusServiceUnavailable, "AGENT_UNAVAILABLE")
	for _, hidden := range []workspace{unrelated, nephew, gone} {
		own.Get(t, hidden.path(card)).Fails(http.StatusNotFound, "WORKSPACE_NOT_FOUND")
	}
}

func testBadInput(t *testing.T, hub *hubtest.Hub, url string) {
	for body, field := range map[string]string{
		`{}`: "name", `{"name":" "}`: "name", `{"name":"a","tier":-1}`: "tier", `{"name":"a","tier":1.5}`: "tier",
		`{"name":"a","parent_id":"nobody"}`: "parent_id", `{"name":"a","parentId":"default"}`: "parentId",
	} {
		hub.Admin.Post(t, "/workspaces", body).Invalid(field)
	}
	w := newWorkspace(t, hub, "")
	register := func(template string, values ...any) hubtest.Response {
		return hub.As(w.RegistrationToken).Post(t, "/registry/register", template, values...)
	}
	register(`{"url":?,"agent_card":{}}`, url).Invalid("workspace_id")
	register(`{"id":?,"agent_card":{}}`, w.ID).Invalid("url")
	register(`{"id":?,"url":"agent","agent_card":{}}`, w.ID).Invalid("url")
	register(`{"id":?,"url":?,"agent_card":[]}`, w.ID, url).Invalid("agent_card")
	register(`{"id":?,"url":?,"agent_card":{"name":?}}`, w.ID, url, strings.Repeat("x", 256<<10)).Invalid("agent_card")
	register(`{"id":?,"url":?,"agent_card":{}}`, w.ID, url).Is(http.StatusOK) // no refusal spent the token
}

func TestBootstrapNeedsNoCredentialOnlyInDevelopmentMode(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub, url := hubtest.Start(t, store, "AGENTHUB_DEV=true"), serve(t, http.NotFound)
		nobody := hub.As("")
		w := hubtest.Read[workspace](nobody.Post(t, "/workspaces", `{"name": "My Agent", "tier": 2}`), http.StatusCreated)
		assert.Equal(t, 2, w.Tier)
		own := hub.As(hubtest.Read[newToken](nobody.Do(t, w.registration(url)), http.StatusOK).Secret)
		test := hub.As(hubtest.Read[newToken](nobody.Get(t, "/admin"+w.path("/test-token")), http.StatusOK).Secret)
		assert.Equal(t, 2, hubtest.Read[tokenList](test.Get(t, w.path("/tokens")), http.StatusOK).Count)

		hub.Restart(t, "AGENTHUB_DEV=")
		nobody.Post(t, "/workspaces", `{"name":"Other"}`).Is(http.StatusUnauthorized)
		hub.Admin.Get(t, "/admin"+w.path("/test-token")).Is(http.StatusNotFound)
		assert.Contains(t, own.Do(t, w.registration(url)).Invalid("url"), "AGENTHUB_OUTBOUND_ALLOW")
		assert.Contains(t, own.Do(t, w.call()).Fails(http.StatusBadGateway, "AGENT_UNREACHABLE").Message, "AGENTHUB_OUTBOUND_ALLOW",
			"a URL that was once allowed is checked again when dialled")
	})
}
