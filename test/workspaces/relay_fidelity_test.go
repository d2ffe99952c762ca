package workspaces_test

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheRelayPassesOnWhatItShouldAndNoMore(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite, allowLoopback)
	agent := func(t *testing.T, handle http.HandlerFunc) (workspace, hubtest.Client) {
		w := newWorkspace(t, hub, "")
		return w, w.register(t, hub, serve(t, handle))
	}

	t.Run("no card shows the agent's own URL", func(t *testing.T) {
		for _, card := range []string{
			`{"url":"DIRECT","additionalInterfaces":[{"url":"DIRECT","transport":"GRPC"}]}`,
			`{"URL":"DIRECT","additional_interfaces":[{"url":"DIRECT"}],"security_schemes":{"a":{"tokenUrl":"DIRECT"}}}`,
			`{"supportedInterfaces":[{"url":"DIRECT","protocolBinding":"JSONRPC","protocolVersion":"1.0"}]}`,
			`{"supported_interfaces":[{"url":"DIRECT","protocol_binding":"JSONRPC","protocol_version":"1.0"}]}`,
		} {
			url := serve(t, func(w http.ResponseWriter, _ *http.Request) {
				_, _ = io.WriteString(w, `{"jsonrpc":"2.0","id":1,"result":`+card+`}`)
			})
			w := newWorkspace(t, hub, "")
			own := w.register(t, hub, url)
			own.Post(t, "/registry/register", `{"workspace_id":?,"url":?,"agent_card":`+card+`}`, w.ID, url).Is(http.StatusOK)
			for _, response := range []hubtest.Response{
				own.Get(t, w.path("/.well-known/agent-card.json")),
				own.Post(t, w.path("/a2a"), `{"jsonrpc":"2.0","id":1,"method":"GetExtendedAgentCard"}`),
				own.Post(t, w.path("/a2a"), `{"jsonrpc":"2.0","id":1,"method":"agent/getAuthenticatedExtendedCard"}`),
			} {
				shown := string(response.Is(http.StatusOK).Body)
				assert.NotContains(t, shown, "DIRECT")
				assert.Contains(t, shown, hub.Issuer()+w.path("/a2a"))
				assert.Equal(t, strings.Contains(card, "1.0"), strings.Contains(shown, `"protocolVersion":"1.0"`), shown)
			}
		}
	})

	t.Run("headers", func(t *testing.T) {
		w, own := agent(t, func(w http.ResponseWriter, r *http.Request) {
			w.Header()["A2a-Extensions"] = []string{r.Header.Get("A2A-Extensions"), "version " + r.Header.Get("A2A-Version")}
			w.Header().Set("Retry-After", "120")
			w.WriteHeader(http.StatusTooManyRequests)
			_, _ = io.WriteString(w, `{"jsonrpc":"2.0","id":1,"error":{"code":-32000,"message":"busy"}}`)
		})
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, hub.URL+w.path("/a2a?A2A-Version=1.0"), strings.NewReader(w.call().Body))
		require.NoError(t, err)
		request.Header = http.Header{"Authorization": {"Bearer " + own.Token}, "A2a-Extensions": {"urn:a", "urn:b"}}
		response, err := http.DefaultClient.Do(request) // the body is the agent's, which the OpenAPI file does not describe
		require.NoError(t, err)
		defer response.Body.Close()
		assert.Equal(t, "urn:a, urn:b, version 1.0", response.Header.Get("A2A-Extensions"))
		assert.Equal(t, "120", response.Header.Get("Retry-After"))
	})

	t.Run("whole events only", func(t *testing.T) {
		const failure = `event: error\ndata: \{.*AGENT_UNREACHABLE.*\}\n\n`
		for sent, want := range map[string]string{
			"data: {}\n\ndata: {\"cut":                `data: \{\}\n\n` + failure,
			": ping\r\ndata: {}\r\n\r\ndata: [1,\r\n": `: ping\r\ndata: \{\}\r\n\r\n` + failure,
			"data: {}\r\rid: 2\n: note\n":             `data: \{\}\r\r` + failure,
			"data: {}":                                `data: \{\}\n\n`,
		} {
			w, own := agent(t, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Type", "text/event-stream")
				for _, c := range []byte(sent) {
					_, _ = w.Write([]byte{c})
					w.(http.Flusher).Flush()
				}
			})
			assert.Regexp(t, "^"+want+"$", string(own.Do(t, w.call()).Is(http.StatusOK).Body))
		}
	})
}
