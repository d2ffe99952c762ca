package contract_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheHubServesItsDescriptions(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"openapi.yaml", "asyncapi.yaml"} {
		assert.Equal(t, apidoc.File(name), hubtest.Shared(t, hubtest.SQLite).As("").Get(t, "/"+name).Is(http.StatusOK).Body)
	}
}

func TestAnUnknownRouteGetsTheOneErrorBody(t *testing.T) {
	t.Parallel()
	anyone := hubtest.Shared(t, hubtest.SQLite).As("")
	anyone.Get(t, "/api/v1/nowhere").Fails(http.StatusNotFound, "NOT_FOUND")
	anyone.Delete(t, "/healthz").Fails(http.StatusMethodNotAllowed, "METHOD_NOT_ALLOWED")
	assert.Regexp(t, "^Bearer", anyone.Get(t, "/rooms").Is(http.StatusUnauthorized).Header.Get("WWW-Authenticate"))
}

func TestMetricsAndLogs(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		const guard = "a-token-for-the-metrics-scraper-0123456789"
		hub := hubtest.Start(t, store, "AGENTHUB_METRICS_TOKEN="+guard, "AGENTHUB_LOG_LEVEL=debug")
		agent := hub.NewAgent(t)
		room := hub.NewRoom(t, agent)
		agent.Connect(t, hubtest.SocketIO).Call(t, "message:send", `{"roomId":?,"body":"by socket"}`, room.ID)
		sent := agent.Post(t, room.Path("/messages"), `{"body":"by REST"}`).Is(http.StatusCreated)
		agent.Get(t, "/made-up-path")

		hubtest.Eventually(t, "the request is logged with its id", func() bool { return strings.Contains(hub.Log(), sent.Header.Get("X-Request-Id")) })
		for line := range strings.Lines(hub.Log()) {
			assert.True(t, json.Valid([]byte(line)), line)
		}
		hub.As("").Get(t, "/metrics").Is(http.StatusUnauthorized)
		hub.As(guard+"x").Get(t, "/metrics").Is(http.StatusUnauthorized)
		metrics := string(hub.As(guard).Get(t, "/metrics").Is(http.StatusOK).Body)
		for _, line := range []string{
			`agenthub_http_requests_total\{method="POST",route="[^"]*/rooms/[:{]\w+}?/messages",status="201"\} 1`,
			`agenthub_messages_total\{room\w*="[^"]+"\} 2`,
			`agenthub_agents_connected 1`,
			`# TYPE agenthub_websocket_latency_seconds histogram`,
			`# TYPE agenthub_rate_limit_exceeded_total counter`,
		} {
			assert.Regexp(t, "(?m)^"+line+"$", metrics)
		}
		assert.NotContains(t, metrics, "made-up-path", "callers cannot make up labels")
		for _, secret := range []string{guard, hubtest.AdminToken, agent.Token, agent.Credential.ClientSecret, "by REST"} {
			assert.NotContains(t, hub.Log()+metrics, secret)
		}
	})
}

func TestBrowsersReachSocketsOnlyFromAllowedOrigins(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_ALLOWED_ORIGINS=https://app.example.com")
	upgrade := http.Header{"Connection": {"Upgrade"}, "Upgrade": {"websocket"}, "Sec-Websocket-Version": {"13"}, "Sec-Websocket-Key": {"MDEyMzQ1Njc4OWFiY2RlZg=="}}
	for origin, allowed := range map[string]bool{hub.URL: true, "https://app.example.com": true, "https://other.example.com": false} {
		for _, request := range []hubtest.Request{
			{Method: http.MethodGet, Path: "/agents", Header: upgrade},
			{Method: http.MethodGet, Path: "/socket.io/?EIO=4&transport=websocket", Header: upgrade},
			get("/socket.io/?EIO=4&transport=polling"),
		} {
			response := hub.As("").With("Origin", origin).Do(t, request)
			assert.Equal(t, allowed, response.Status < http.StatusBadRequest, "from %s, %s", origin, response)
		}
	}
}
