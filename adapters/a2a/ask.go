package a2a

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

const taskPollInterval = 250 * time.Millisecond

type message struct {
	Kind      string   `json:"kind,omitempty"`
	MessageID string   `json:"messageId"`
	ContextID string   `json:"contextId,omitempty"`
	Role      string   `json:"role"`
	Parts     []part   `json:"parts"`
	Metadata  metadata `json:"metadata,omitzero"`
}

type metadata struct {
	CorrelationID string          `json:"correlationId,omitempty"`
	Context       json.RawMessage `json:"context,omitempty"`
}

type part struct {
	Kind string `json:"kind,omitempty"`
	Text string `json:"text"`
}

func (c *client) Ask(ctx context.Context, to ports.A2ATarget, question ports.A2AQuestion) (string, error) {
	chosen := chooseInterface(to.Card)
	asked := &message{
		MessageID: stamp.NewID(), ContextID: question.SessionID, Role: "ROLE_USER", Parts: []part{{Text: question.Text}},
		Metadata: metadata{CorrelationID: question.CorrelationID, Context: question.Context},
	}
	p := params{Tenant: chosen.Tenant, Message: asked, Configuration: &configuration{OutputModes: []string{"text/plain", "text"}}}
	version, send, get := "1.0", "SendMessage", "GetTask"
	if !chosen.current() {
		version, send, get = "0.3", "message/send", "tasks/get"
		asked.Kind, asked.Role, asked.Parts[0].Kind, p.Configuration.Blocking = "message", "user", "text", true
	}
	answer, err := c.call(ctx, to, version, send, p)
	for err == nil && (answer.state() == "submitted" || answer.state() == "working") {
		select {
		case <-ctx.Done():
			return "", describeFailure(ctx, ctx.Err())
		case <-time.After(taskPollInterval):
			answer, err = c.call(ctx, to, version, get, params{Tenant: chosen.Tenant, TaskID: answer.TaskID})
		}
	}
	if err != nil {
		return "", err
	}
	return answer.text()
}

// result is a message or a task. 1.0 wraps it in a field of that name when a message was sent.
type result struct {
	Message *result `json:"message"`
	Task    *result `json:"task"`

	content
	TaskID string `json:"id"`
	Status struct {
		State   string  `json:"state"`
		Message content `json:"message"`
	} `json:"status"`
	Artifacts []content `json:"artifacts"`
	History   []content `json:"history"`
}

// content is a message or an artifact.
type content struct {
	Role  string `json:"role"`
	Parts []part `json:"parts"`
}

func (r *result) unwrapped() result { return *cmp.Or(r.Message, r.Task, r) }

// state spells 1.0's TASK_STATE_INPUT_REQUIRED as 0.3's input-required. A message has none.
func (r result) state() string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimPrefix(r.Status.State, "TASK_STATE_")), "_", "-")
}

func (r result) text() (string, error) {
	status := joinText(r.Status.Message)
	switch state := r.state(); state {
	case "", "completed":
	case "input-required": // the agent asks a question, which we return as the answer
		r.Artifacts = append(r.Artifacts, r.Status.Message)
	default:
		return "", workspace.ErrAgentUnreachable.Saying("The agent's task ended as %.20q: %.200s", state, cmp.Or(status, "it gave no reason"))
	}
	if text := cmp.Or(joinText(r.content), joinText(r.Artifacts...), status); text != "" {
		return text, nil
	}
	for _, said := range slices.Backward(r.History) {
		if text := joinText(said); text != "" && (said.Role == "agent" || said.Role == "ROLE_AGENT") {
			return text, nil
		}
	}
	return "", workspace.ErrAgentUnreachable.Saying("The agent's answer holds no text")
}

// joinText joins the parts of one item without a separator, since they may be
// chunks of a stream. Each item gets its own line.
func joinText(items ...content) string {
	var lines []string
	for _, item := range items {
		var line strings.Builder
		for _, p := range item.Parts {
			line.WriteString(p.Text)
		}
		if line.Len() > 0 {
			lines = append(lines, line.String())
		}
	}
	return strings.Join(lines, "\n")
}
