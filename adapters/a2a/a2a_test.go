package a2a_test

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/agenthub-go/agenthub/adapters/a2a"
	"github.com/agenthub-go/agenthub/adapters/outbound"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	legacyCard  = `{"protocolVersion":"0.3.0","url":"http://agent.test"}`
	currentCard = `{"supportedInterfaces":[{"url":"a","protocolBinding":"GRPC","protocolVersion":"1.0"},` +
		`{"url":"b","protocolBinding":"JSONRPC","protocolVersion":"1.0","tenant":"blue"}]}`
)

func newClient(timeout time.Duration) ports.A2A {
	return a2a.New(outbound.New([]netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}), timeout)
}

func newAgent(t *testing.T, card string, handle http.HandlerFunc) ports.A2ATarget {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return ports.A2ATarget{Registration: workspace.Registration{URL: server.URL, Card: json.RawMessage(card)}, Token: "signed"}
}

func answers(status int, contentType, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func hangsAfter(start http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		if start != nil {
			start(w, r)
			_ = http.NewResponseController(w).Flush()
		}
		<-r.Context().Done()
	}
}

func TestForward(t *testing.T) {
	const refusal, short = `{"jsonrpc":"2.0","id":7,"error":{"code":-32601,"message":"no"}}`, 500 * time.Millisecond
	huge := `"` + strings.Repeat("x", 10<<20-2) + `"`
	for name, test := range map[string]struct {
		agent   http.HandlerFunc
		timeout time.Duration
		fails   error
		relays  string
	}{
		"JSON-RPC error":   {agent: answers(500, "application/json", refusal), relays: refusal},
		"largest answer":   {agent: answers(200, "application/json", huge), relays: huge},
		"too large":        {agent: answers(200, "application/json", huge+" "), fails: workspace.ErrAgentUnreachable},
		"a page":           {agent: answers(200, "text/html", "<script>"), fails: workspace.ErrAgentUnreachable},
		"its own 401":      {agent: answers(401, "application/json", `{"error":"who?"}`), fails: workspace.ErrAgentUnreachable},
		"redirect":         {agent: answers(302, "application/json", refusal), fails: workspace.ErrAgentUnreachable},
		"hangs up":         {agent: func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, fails: workspace.ErrAgentUnreachable},
		"silent":           {agent: hangsAfter(nil), timeout: short, fails: workspace.ErrAgentTimeout},
		"half an answer":   {agent: hangsAfter(answers(200, "application/json", "{")), timeout: short, fails: workspace.ErrAgentTimeout},
		"stream that ends": {agent: answers(200, "text/event-stream", "data: 1\n\n"), relays: "data: 1\n\n"},
		"endless stream":   {agent: answers(200, "text/event-stream", huge+"\n\n"), relays: "larger than 10 MiB"},
		"stalled stream": {
			agent: hangsAfter(answers(200, "text/event-stream", "data: 1\n\n")), timeout: 4 * short, relays: `"id":7,"error":{"code":-32603,"message":"AGENT_TIMEOUT`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if test.timeout == 0 {
				test.timeout = time.Minute
			}
			var relayed strings.Builder
			call := ports.A2ACall{Header: http.Header{}.Get, Body: []byte(`{"jsonrpc":"2.0","id":7,"method":"SendMessage"}`)}
			err := newClient(test.timeout).Forward(t.Context(), newAgent(t, "{}", test.agent), call, func(int, map[string]string) io.Writer { return &relayed })
			require.ErrorIs(t, err, test.fails)
			assert.Equal(t, test.relays != "", relayed.Len() > 0)
			found := strings.Contains(relayed.String(), test.relays) // assert.Contains would print megabytes
			assert.True(t, found, "%.300s", relayed.String())
		})
	}
}

func TestAsk(t *testing.T) {
	const hi = `"parts":[{"kind":"text","text":"h"},{"kind":"data","data":{}},{"text":"i"}]`
	for name, test := range map[string]struct {
		card string
		// The agent answers each call with the next result, and expects it to hold the next text.
		expects, results []string
		answer, failure  string
	}{
		"0.3 message":  {legacyCard, []string{`"message/send"`}, []string{`{"kind":"message",` + hi + `}`}, "hi", ""},
		"1.0 message":  {currentCard, []string{`"SendMessage","params":{"tenant":"blue"`}, []string{`{"message":{` + hi + `}}`}, "hi", ""},
		"0.3 task":     {"{}", []string{`"blocking":true`}, []string{`{"status":{"state":"completed"},"artifacts":[{` + hi + `},{` + hi + `}]}`}, "hi\nhi", ""},
		"history only": {"{}", []string{`"contextId":"talk"`}, []string{`{"status":{"state":"completed"},"history":[{"role":"agent",` + hi + `}]}`}, "hi", ""},
		"1.0 slow task": {currentCard, []string{`"ROLE_USER"`, `"GetTask","params":{"tenant":"blue","id":"t"}`}, []string{
			`{"task":{"id":"t","status":{"state":"TASK_STATE_WORKING"}}}`, `{"id":"t","status":{"state":"TASK_STATE_INPUT_REQUIRED","message":{` + hi + `}}}`,
		}, "hi", ""},
		"failed task":  {"{}", []string{""}, []string{`{"status":{"state":"failed","message":{` + hi + `}}}`}, "", `ended as "failed": hi`},
		"only an echo": {"{}", []string{""}, []string{`{"status":{"state":"completed"},"history":[{"role":"user",` + hi + `}]}`}, "", "no text"},
	} {
		t.Run(name, func(t *testing.T) {
			turns := make(chan int, len(test.results))
			for i := range test.results {
				turns <- i
			}
			agent := newAgent(t, test.card, func(w http.ResponseWriter, r *http.Request) {
				turn := <-turns
				body, _ := io.ReadAll(r.Body)
				assert.Contains(t, string(body), test.expects[turn])
				assert.Equal(t, "Bearer signed", r.Header.Get("Authorization"))
				answers(200, "application/json", `{"jsonrpc":"2.0","id":1,"result":`+test.results[turn]+`}`)(w, r)
			})
			answer, err := newClient(time.Minute).Ask(t.Context(), agent, ports.A2AQuestion{Text: "hello?", SessionID: "talk"})
			assert.Equal(t, test.answer, answer)
			if test.failure == "" {
				require.NoError(t, err)
			} else {
				require.ErrorIs(t, err, workspace.ErrAgentUnreachable)
				require.ErrorContains(t, err, test.failure)
			}
		})
	}
}

func TestAskGivesUpAtTheDeadline(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	working := answers(200, "application/json", `{"result":{"id":"t","status":{"state":"working"}}}`)
	_, err := newClient(time.Minute).Ask(ctx, newAgent(t, legacyCard, working), ports.A2AQuestion{Text: "hello?"})
	require.ErrorIs(t, err, workspace.ErrAgentTimeout)
}

func TestRelayCard(t *testing.T) {
	client := newClient(time.Minute)
	assert.JSONEq(t, `{"name":"n","url":"R","preferredTransport":"JSONRPC","additionalInterfaces":[{"url":"R","transport":"JSONRPC"}],
		"securitySchemes":{"agenthub":{"type":"http","scheme":"bearer"}},"security":[{"agenthub":[]}]}`,
		string(client.RelayCard([]byte(`{"name":"n","url":"a","preferredTransport":"GRPC","additionalInterfaces":[{"url":"b"}],"signatures":[{}]}`), "R")))
	assert.JSONEq(t, `{"supportedInterfaces":[{"url":"R","protocolBinding":"JSONRPC","protocolVersion":"1.0","tenant":"blue"}],
		"securitySchemes":{"agenthub":{"httpAuthSecurityScheme":{"scheme":"Bearer"}}},"securityRequirements":[{"schemes":{"agenthub":{"list":[]}}}]}`,
		string(client.RelayCard([]byte(currentCard), "R")))
}
