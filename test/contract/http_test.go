package contract_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestHEADWorksWhereverGETDoes(t *testing.T) {
	t.Parallel()
	world := access.NewWorld(t, hubtest.Start(t, hubtest.SQLite, access.Settings("tenant")...), "tenant")
	admin := world.Hub.Admin
	for _, route := range apidoc.Routes() {
		if route.Method != http.MethodGet || route.Path == "/agents" || strings.HasPrefix(route.Path, "/socket.io") {
			continue
		}
		request := world.Request(t, route)
		got := admin.Do(t, request)
		request.Method = http.MethodHead
		head := admin.OffSpec().With("Accept", "text/event-stream").Do(t, request).Is(got.Status)
		assert.Equal(t, got.Header.Get("Content-Type"), head.Header.Get("Content-Type"), route)
	}
	admin.Do(t, hubtest.Request{Method: http.MethodHead, Path: "/api/v1/token"}).Is(http.StatusMethodNotAllowed)
	assert.Contains(t, world.Hub.Log(), `"method":"HEAD"`)
}

func TestWhatAnswersWhenTheAddressIsOverItsLimit(t *testing.T) {
	t.Parallel()
	const origin = "https://app.example"
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=on", "AGENTHUB_RATE_LIMIT_ADDRESS=3", "AGENTHUB_METRICS_TOKEN=scraper", "AGENTHUB_ALLOWED_ORIGINS="+origin)
	page := hub.As("").OffSpec().With("Origin", origin)
	refused := page.Post(t, "/mcp", "{}").Is(http.StatusUnauthorized)
	assert.Equal(t, origin, refused.Header.Get("Access-Control-Allow-Origin"))
	assert.Contains(t, refused.Header.Get("Access-Control-Expose-Headers"), "WWW-Authenticate")
	exhaust(t, hub.As(""), get("/healthz"))

	for _, path := range []string{"/readyz", "/.well-known/jwks.json", "/.well-known/openid-configuration", "/.well-known/oauth-protected-resource/mcp"} {
		assert.Equal(t, origin, page.Get(t, path).Is(http.StatusOK).Header.Get("Access-Control-Allow-Origin"))
	}
	hub.As("scraper").Get(t, "/metrics").Is(http.StatusOK)
	hub.As("guess").Get(t, "/metrics").Is(http.StatusTooManyRequests)

	for _, path := range []string{"/mcp", "/api/v1/rooms", "/api/v1/token", "/.well-known/oauth-authorization-server", "/api/v1/public/command"} {
		preflight := hubtest.Request{Method: http.MethodOptions, Path: path, Header: http.Header{
			"Access-Control-Request-Method": {http.MethodPost}, "Access-Control-Request-Headers": {"authorization,mcp-protocol-version"},
		}}
		header := page.Do(t, preflight).Is(http.StatusNoContent).Header
		assert.Equal(t, origin, header.Get("Access-Control-Allow-Origin"))
		assert.Equal(t, "authorization,mcp-protocol-version", header.Get("Access-Control-Allow-Headers"))
		assert.Contains(t, header.Get("Access-Control-Allow-Methods"), http.MethodPost)
		assert.Empty(t, header.Get("Access-Control-Allow-Credentials"))
		assert.Empty(t, page.With("Origin", "https://other.example").Do(t, preflight).Header.Get("Access-Control-Allow-Origin"))
	}
}

func TestChallengesSayWhatIsWrongWithTheToken(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	agent := hub.NewAgent(t)
	narrow := hub.Grant(t, agent.Credential, "audit:read")
	agent.PostForm(t, "/api/v1/token/revoke", "token", agent.Token).Is(http.StatusOK)
	challenge := func(client hubtest.Client, request hubtest.Request) string {
		return client.Do(t, request).Header.Get("WWW-Authenticate")
	}
	introspection := post("/api/v1/token/introspect", `{"token":"x"}`)
	for _, request := range []hubtest.Request{get("/api/v1/rooms"), post("/mcp", "{}"), introspection} {
		assert.Regexp(t, `^Bearer .*error="invalid_token"`, challenge(agent.Client, request))
		assert.NotContains(t, challenge(hub.As(""), request), "error=")
	}
	assert.Equal(t, `Bearer realm="agenthub", error="insufficient_scope", scope="messages:read"`, challenge(narrow, get("/api/v1/rooms")))
	assert.Contains(t, challenge(narrow, introspection), `error="insufficient_scope", scope="tokens:read"`)
}

func TestEverySpellingOfTheHubsAddressIsTheSameResource(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	secret := hub.NewAgent(t).Credential
	use := func(granted hubtest.Response) int {
		return hub.As(ok[hubtest.AccessToken](granted).Token).Do(t, access.ToolCall("whoami", `{}`)).Status
	}
	for resource, want := range map[string]int{
		hub.Issuer() + "/mcp/": http.StatusOK, hub.URL + "/mcp": http.StatusOK, hub.URL + "/": http.StatusOK, strings.ToUpper(hub.Issuer()): http.StatusOK,
		hub.Issuer() + "/other": http.StatusUnauthorized, "http://localhost:1/mcp": http.StatusUnauthorized, "https://hub.example/mcp": http.StatusUnauthorized,
	} {
		assert.Equal(t, want, use(hub.TryGrant(t, secret, "resource", resource)), resource)
		for _, value := range []string{hubtest.JSON("?", resource), hubtest.JSON("[?]", resource)} {
			body := `{"grant_type":"client_credentials","client_id":?,"client_secret":?,"resource":` + value + `}`
			assert.Equal(t, want, use(hub.As("").OffSpec().Post(t, "/api/v1/token", body, secret.ClientID, secret.ClientSecret)), value)
		}
	}
	forged := hub.As("").With("Host", "other.example").Get(t, "/.well-known/oauth-protected-resource/mcp")
	assert.Equal(t, hub.Issuer()+"/mcp", ok[struct{ Resource string }](forged).Resource)
}
