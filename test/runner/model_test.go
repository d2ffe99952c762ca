//go:build unix

package runner_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// modelKey is the only key that the scripted model takes.
const modelKey = "a-made-up-key"

// model is a scripted stand-in for the three makers' model APIs. Asked anything, it calls the hub's
// whoami tool; given that tool's result, it answers "Answer N, from NAME".
type model struct {
	URL string

	mu       sync.Mutex
	requests []string
	answers  int
}

func startModel(t *testing.T) *model {
	m := &model{}
	server := httptest.NewServer(m)
	t.Cleanup(server.Close)
	m.URL = server.URL
	return m
}

// received returns the paths and bodies of the requests since it was last called.
func (m *model) received() string {
	m.mu.Lock()
	defer m.mu.Unlock()
	all := strings.Join(m.requests, "\n")
	m.requests = nil
	return all
}

// step is a call of whoami if text is empty.
type step struct{ text, callID string }

var nameInResult = regexp.MustCompile(`name\\*":\\*"(agent-\w+)`)

func (m *model) next(path string, body []byte) step {
	var request struct{ Messages, Input, Contents []json.RawMessage }
	_ = json.Unmarshal(body, &request)
	history := append(append(request.Messages, request.Input...), request.Contents...)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.requests = append(m.requests, path+" "+string(body))
	if !strings.Contains(string(body), "whoami") {
		return step{text: "The hub's tools are missing"}
	}
	last := string(history[len(history)-1])
	if !regexp.MustCompile(`"tool_result"|"function_call_output"|"functionResponse"`).MatchString(last) {
		return step{callID: hubtest.Unique("call")}
	}
	name := nameInResult.FindStringSubmatch(last)
	if name == nil {
		return step{text: "The tool failed: " + last}
	}
	m.answers++
	return step{text: fmt.Sprintf("Answer %d, from %s", m.answers, name[1])}
}

func (m *model) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	write := map[string]func(io.Writer, step){"messages": writeAnthropic, "responses": writeOpenAI, "streamGenerateContent": writeGoogle}[r.URL.Path[strings.LastIndexAny(r.URL.Path, "/:")+1:]]
	switch keys := r.Header.Get("X-Api-Key") + r.Header.Get("Authorization") + r.Header.Get("X-Goog-Api-Key"); {
	case write == nil:
		http.NotFound(w, r)
	case !strings.Contains(keys, modelKey):
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(http.StatusUnauthorized)
		fmt.Fprint(w, `{"type":"error","error":{"type":"authentication_error","code":401,"message":"invalid key"}}`)
	default:
		w.Header().Set("Content-Type", "text/event-stream")
		write(w, m.next(r.URL.Path, body))
	}
}

// event writes a server-sent event whose data has the type and the given fields.
func event(w io.Writer, kind, fields string, values ...any) {
	fmt.Fprintf(w, "event: %s\ndata: {\"type\":%q%s}\n\n", kind, kind, hubtest.JSON(fields, values...))
}

func writeAnthropic(w io.Writer, next step) {
	event(w, "message_start", `,"message":{"id":?,"type":"message","role":"assistant","model":"claude-sonnet-4-5","content":[],"usage":{"input_tokens":100,"output_tokens":0}}`,
		hubtest.Unique("msg"))
	stop := "end_turn"
	if next.text == "" {
		stop = "tool_use"
		event(w, "content_block_start", `,"index":0,"content_block":{"type":"tool_use","id":?,"name":"mcp__agenthub__whoami","input":{}}`, next.callID)
	} else {
		event(w, "content_block_start", `,"index":0,"content_block":{"type":"text","text":""}`)
		event(w, "content_block_delta", `,"index":0,"delta":{"type":"text_delta","text":?}`, next.text)
	}
	event(w, "content_block_stop", `,"index":0`)
	event(w, "message_delta", `,"delta":{"stop_reason":?},"usage":{"output_tokens":10}`, stop)
	event(w, "message_stop", "")
}

func writeOpenAI(w io.Writer, next step) {
	id := hubtest.Unique("resp")
	event(w, "response.created", `,"response":{"id":?}`, id)
	if next.text == "" {
		event(w, "response.output_item.done", `,"item":{"type":"function_call","call_id":?,"namespace":"mcp__agenthub","name":"whoami","arguments":"{}"}`, next.callID)
	} else {
		event(w, "response.output_item.done", `,"item":{"type":"message","role":"assistant","content":[{"type":"output_text","text":?}]}`, next.text)
	}
	event(w, "response.completed", `,"response":{"id":?,"usage":{"input_tokens":100,"output_tokens":10,"total_tokens":110}}`, id)
}

func writeGoogle(w io.Writer, next step) {
	parts := hubtest.JSON(`{"text":?}`, next.text)
	if next.text == "" {
		parts = `{"text":"Let me look."},{"functionCall":{"name":"mcp_agenthub_whoami","args":{}}}`
	}
	fmt.Fprintf(w, `data: {"candidates":[{"content":{"role":"model","parts":[%s]},"finishReason":"STOP"}],`+
		`"usageMetadata":{"promptTokenCount":100,"candidatesTokenCount":10,"totalTokenCount":110}}`+"\n\n", parts)
}
