package hubtest

import (
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"
)

const (
	// CommandLine is the client_id of "agenthub login".
	CommandLine = "agenthub-cli"
	// Callback is where the clients of these helpers are sent. Nothing follows that redirect.
	Callback = "http://127.0.0.1:49152/callback"
)

var csrfField = regexp.MustCompile(`name="csrf" value="(\w+)"`)

// Browser uses the console over plain HTTP. It keeps cookies and follows no redirect.
type Browser struct {
	hub    *Hub
	client *http.Client
	header http.Header
}

// Person is an agent of that kind, signed in to the console with an API token.
type Person struct {
	Agent
	Browser
	Token APIToken
}

// NewBrowser returns a browser that is not signed in.
func (h *Hub) NewBrowser() Browser {
	jar, _ := cookiejar.New(nil) // it never fails
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return Browser{hub: h, client: &http.Client{Jar: jar, CheckRedirect: stay, Timeout: Patience}}
}

// SignIn returns a browser that is signed in with an API token.
func (h *Hub) SignIn(t testing.TB, apiToken string) Browser {
	t.Helper()
	b := h.NewBrowser()
	b.Send(t, http.MethodPost, "/console/sign-in", "token", apiToken).Is(http.StatusSeeOther)
	return b
}

// NewPerson registers a person with any role in any workspace.
func (h *Hub) NewPerson(t testing.TB, workspaceID, role string) Person {
	t.Helper()
	created := h.Admin.Post(t, "/api/v1/agents", `{"kind":"person","email":?,"role":?,"workspaceId":?}`, Unique("person")+"@example.com", role, workspaceID)
	person := Person{Agent: Read[Agent](created, http.StatusCreated)}
	person.Token = h.NewAPIToken(t, person.Agent)
	person.Browser = h.SignIn(t, person.Token.Secret)
	return person
}

// WithHeader returns the browser, sending one more header.
func (b Browser) WithHeader(name, value string) Browser {
	b.header = http.Header{name: {value}}
	return b
}

// Open gets a path of the hub, or a whole URL.
func (b Browser) Open(t testing.TB, address string) Response {
	t.Helper()
	return b.Send(t, http.MethodGet, address)
}

// Submit posts a form, given as names and values in turn, with this sign-in's CSRF token.
func (b Browser) Submit(t testing.TB, address string, fields ...string) Response {
	t.Helper()
	csrf := csrfField.FindSubmatch(b.Open(t, "/console/no-such-page").Body) // it has the form that signs out
	require.NotNil(t, csrf, "the browser is not signed in")
	return b.Send(t, http.MethodPost, address, append(fields, "csrf", string(csrf[1]))...)
}

// Send makes any request. The hub's public URL stands for the address that it listens on.
func (b Browser) Send(t testing.TB, method, address string, fields ...string) Response {
	t.Helper()
	if address = strings.TrimPrefix(address, b.hub.Issuer()); strings.HasPrefix(address, "/") {
		address = b.hub.URL + address
	}
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(Query(fields...)))
	require.NoError(t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	maps.Copy(request.Header, b.header)
	incoming, err := b.client.Do(request)
	require.NoError(t, err)
	defer incoming.Body.Close()
	body, err := io.ReadAll(incoming.Body)
	require.NoError(t, err)
	return Response{Status: incoming.StatusCode, Header: incoming.Header, Body: body, t: t, request: method + " " + address}
}

// IsSignedIn reports whether the console lets the browser in.
func (b Browser) IsSignedIn(t testing.TB) bool {
	t.Helper()
	return strings.HasPrefix(b.Open(t, "/console").Header.Get("Location"), "/console/w/")
}

// Redirected requires a 303, and returns the query of where it leads.
func (r Response) Redirected() url.Values {
	r.t.Helper()
	target, err := url.Parse(r.Is(http.StatusSeeOther).Header.Get("Location"))
	require.NoError(r.t, err)
	return target.Query()
}

// NewOAuthClient registers a client that is sent to Callback, and returns its id.
func (h *Hub) NewOAuthClient(t testing.TB, name string) string {
	t.Helper()
	return Read[struct {
		ID string `json:"client_id"`
	}](h.As("").Post(t, "/api/v1/oauth/register", `{"client_name":?,"redirect_uris":[?]}`, name, Callback), http.StatusCreated).ID
}

// Authorization is a client's side of one browser login.
type Authorization struct {
	hub                *Hub
	ClientID, Verifier string
	Query              url.Values
}

// BrowserTokens is the token endpoint's answer for a browser grant.
type BrowserTokens struct {
	Access    string `json:"access_token"`
	Refresh   string `json:"refresh_token"`
	Scope     string `json:"scope"`
	ExpiresIn int    `json:"expires_in"`
}

// NewAuthorization returns a valid request, changed by parameters given as names and values in turn.
func (h *Hub) NewAuthorization(clientID string, changes ...string) Authorization {
	a := Authorization{hub: h, ClientID: clientID, Verifier: oauth2.GenerateVerifier()}
	a.Query = url.Values{
		"response_type": {"code"}, "client_id": {clientID}, "redirect_uri": {Callback}, "state": {Unique("a b&c=")},
		"code_challenge": {oauth2.S256ChallengeFromVerifier(a.Verifier)}, "code_challenge_method": {"S256"},
	}
	for i := 0; i+1 < len(changes); i += 2 {
		a.Query.Set(changes[i], changes[i+1])
	}
	return a
}

// Path is that of the consent page.
func (a Authorization) Path() string { return "/console/authorize?" + a.Query.Encode() }

// Allow consents that the client acts as the agent, or for "" as a new one, and returns the code.
func (a Authorization) Allow(t testing.TB, b Browser, agentID string) string {
	t.Helper()
	return b.Submit(t, a.Path(), "decision", "allow", "agent", agentID, "name", Unique("client")).Redirected().Get("code")
}

// Redeem sends the code to the token endpoint.
func (a Authorization) Redeem(t testing.TB, code string, more ...string) Response {
	t.Helper()
	return a.hub.As("").PostForm(t, "/api/v1/token", append(more, "grant_type", "authorization_code", "client_id", a.ClientID, "code", code, "code_verifier", a.Verifier)...)
}

// Refresh sends a refresh token to the token endpoint.
func (a Authorization) Refresh(t testing.TB, token string, more ...string) Response {
	t.Helper()
	return a.hub.As("").PostForm(t, "/api/v1/token", append(more, "grant_type", "refresh_token", "client_id", a.ClientID, "refresh_token", token)...)
}

// Complete is Allow and then Redeem.
func (a Authorization) Complete(t testing.TB, b Browser, agentID string) BrowserTokens {
	t.Helper()
	return Read[BrowserTokens](a.Redeem(t, a.Allow(t, b, agentID)), http.StatusOK)
}
