package ports

import (
	"context"
	"encoding/json"
	"io"

	"github.com/agenthub-go/agenthub/domain/workspace"
)

// A2A speaks the Agent2Agent protocol to outside agents. A call fails with
// workspace.ErrAgentUnreachable or workspace.ErrAgentTimeout, or with the
// context's cause if that is a fault.Error.
type A2A interface {
	// Forward passes a JSON-RPC request on, and the agent's answer back. A failure
	// after a stream has begun is reported in the stream, and not returned.
	Forward(ctx context.Context, to A2ATarget, call A2ACall, reply A2AReply) error
	// Ask sends a text message and returns the text of the answer, waiting for a task to finish until the context ends.
	Ask(ctx context.Context, to A2ATarget, question A2AQuestion) (string, error)
	// RelayCard rewrites an agent's card for callers who reach it at the relay's URL.
	RelayCard(card json.RawMessage, relayURL string) json.RawMessage
}

// A2ATarget is an agent, and the Bearer token that tells it who is calling.
type A2ATarget struct {
	workspace.Registration
	Token string
	// RelayURL is where callers reach the agent. Forward puts it in a card that the agent answers with.
	RelayURL string
}

// A2ACall is a request as a client sent it.
type A2ACall struct {
	// Header looks up a header, with the values of all its lines. Only the protocol's own are passed on.
	Header func(name string) string
	Body   []byte
}

// A2AReply starts the client's response, and returns a writer that sends each write at once.
type A2AReply func(status int, header map[string]string) io.Writer

// A2AQuestion is a question in plain text. All but Text is optional.
type A2AQuestion struct {
	Text string
	// SessionID groups the questions of one conversation.
	SessionID     string
	CorrelationID string
	// Context is any JSON that the asker attached.
	Context json.RawMessage
}
