package browser_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// startWithIssuer starts oidc-provider, and a hub whose people sign in there.
func startWithIssuer(t *testing.T) *hubtest.Hub {
	issuer := hubtest.Spawn(t, hubtest.Node(t, "testdata/issuer.mjs")).Await(t, regexp.MustCompile(`issuer (http\S+)\n`))[1]
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_OIDC_ISSUER="+issuer, "AGENTHUB_OIDC_CLIENT_ID=hub", "AGENTHUB_OIDC_CLIENT_SECRET=hub secret/+")
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPut, issuer, strings.NewReader(hub.Issuer()+"/console/sso/callback"))
	require.NoError(t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	return hub
}

func (b tab) signOn(name string) {
	b.t.Helper()
	b.submit("Continue with single sign-on")
	b.fill("login", name)
	b.submit("Enter")
}

func TestLoggingInThroughChromium(t *testing.T) {
	t.Parallel()
	browser, hub := startChromium(t), startWithIssuer(t)

	t.Run("an MCP client, from a bare URL to a refresh", func(t *testing.T) {
		hub.Admin.Post(t, "/api/v1/agents", `{"kind":"person","email":"ada@example.com"}`).Is(http.StatusCreated)
		client := hubtest.Spawn(t, hubtest.Node(t, "testdata/mcp_login.mjs", "MCP_URL="+hub.URL+"/mcp", "CLIENT_NAME="+markup))
		b := openTab(browser, t, hub)
		b.do(chromedp.Navigate(client.Await(t, regexp.MustCompile(`open (\S+)\n`))[1]))
		b.checkAccessibility()
		b.photograph("sign-on")
		b.signOn("ada")

		assert.Contains(t, b.text("h1"), markup)
		assert.Contains(t, b.text("#redirect-host"), "127.0.0.1:")
		b.checkAccessibility()
		b.photograph("consent")
		b.fill("name", "ada-editor")
		b.submit("Allow")
		assert.Contains(t, client.Wait(t).Succeeded(), "acts as ada-editor")

		b.do(chromedp.Navigate(hub.Issuer() + "/console/w/default/connections"))
		b.shows(markup)
		b.photograph("connections")
		b.confirm("Revoke")
		b.shows("No connections")
	})

	t.Run("somebody whom the hub does not know", func(t *testing.T) {
		b := openTab(browser, t, hub)
		b.open("/console")
		b.signOn("stranger")
		b.shows("Nobody here has the address stranger@example.com. Ask an admin")
	})

	t.Run("a one-time link", func(t *testing.T) {
		b := openTab(browser, t, hub)
		b.do(chromedp.Navigate(created[struct{ URL string }](hub.Admin.Post(t, "/api/v1/console-links", "")).URL))
		assert.Contains(t, b.text(".account"), "admin")
	})
}

// addPerson returns a person with an assigned agent and a connected client.
func addPerson(t *testing.T, s site, agent hubtest.Actor) hubtest.Person {
	t.Helper()
	person := s.hub.NewPerson(t, s.id, "agent")
	s.admin.Do(t, hubtest.Request{Method: http.MethodPut, Path: "/api/v1/people/" + person.ID + "/agents/" + agent.ID}).Is(http.StatusNoContent)
	s.hub.NewAuthorization(s.hub.NewOAuthClient(t, markup)).Complete(t, person.Browser, agent.ID)
	return person
}
