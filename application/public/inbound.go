package public

import (
	"context"
	"encoding/json"
	"regexp"
	"strings"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

var (
	commandPrefix  = regexp.MustCompile(`^\s*/command\b`)
	channelPattern = regexp.MustCompile(`^[\w.-]{1,64}$`)
)

// Inbound is a message from a chat system.
type Inbound struct {
	WorkspaceID string
	// Channel names the system, such as slack.
	Channel string
	Text    string
	// From is whatever names the sender there.
	From string
}

// sender is the context that the planning or answering agent is given.
type sender struct {
	Channel string `json:"channel"`
	From    string `json:"from,omitempty"`
}

type inboundPayload struct {
	sender
	IsPublicAPI   bool   `json:"isPublicApi"`
	CorrelationID string `json:"correlationId"`
	// Action is command or chat.
	Action string `json:"action"`
}

// Inbound logs a message, and then is Command if its text starts with /command, and else Chat.
func (s *Service) Inbound(ctx context.Context, caller identity.Principal, message Inbound) (Outcome, error) {
	call := Call{WorkspaceID: message.WorkspaceID, Text: message.Text, channel: message.Channel}
	action, scope, act := "chat", identity.AgentChat, s.chat
	prefix := commandPrefix.FindString(call.Text)
	if prefix != "" {
		action, scope, act = "command", identity.AgentCommand, s.command
	}
	if err := s.beginCall(ctx, caller, scope, "text", &call); err != nil {
		return Outcome{}, err
	}
	problems := fault.Fields{}
	if prefix != "" {
		call.Text = strings.TrimSpace(call.Text[len(prefix):])
		problems.Check(call.Text != "", "text", "must say what to do after /command")
	}
	problems.Check(channelPattern.MatchString(message.Channel), "channel", "must be 1 to 64 letters, digits and _ . -")
	if message.From != "" {
		problems.CheckText("from", message.From, maxLabelLength)
	}
	if err := problems.Err(); err != nil {
		return Outcome{}, err
	}
	from := sender{Channel: message.Channel, From: message.From}
	call.Context, _ = json.Marshal(from) // a struct of strings always encodes
	err := s.journal.Commit(ctx, func(_ context.Context, change *journal.Change) error {
		change.Emit(caller, event.Event{WorkspaceID: caller.WorkspaceID, Type: event.ConnectorReceived, EntityType: "connector", EntityID: message.Channel},
			inboundPayload{sender: from, IsPublicAPI: true, CorrelationID: call.correlationID, Action: action})
		return nil
	})
	if err != nil {
		return Outcome{}, err
	}
	return act(ctx, caller, call)
}
