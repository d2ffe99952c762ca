package mcp

import (
	"fmt"
	"strings"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
)

// advice tells a model what to do after a failure, by its code.
type advice map[string]string

var coreAdvice = advice{
	"VALIDATION_ERROR":     "Correct the arguments and call again.",
	"UNAUTHORIZED":         "Ask your user for a valid token; calling again will not help.",
	"FORBIDDEN":            "Do not try again; list_rooms shows where you may write, and whoami what you may do.",
	"INSUFFICIENT_SCOPE":   "Ask your user for a token with that scope; whoami shows those you have.",
	"AGENT_KILLED":         "Stop what you are doing and tell your user.",
	"RATE_LIMIT_EXCEEDED":  "Wait a minute, and use waitSeconds rather than polling.",
	"SERVICE_UNAVAILABLE":  "The call may have taken effect: repeat a send only with its clientMessageId, and do not act on a claim that failed.",
	"AGENT_NOT_FOUND":      "list_agents shows the names.",
	"AGENT_NOT_ACTIVE":     "list_agents shows who can be reached.",
	"ROOM_NOT_FOUND":       `list_rooms shows your rooms. To write to one agent, use "to" in send_message.`,
	"ROOM_PAUSED":          "Do not send again; tell your user, or wait for an admin's message with read_inbox.",
	"IDEMPOTENCY_CONFLICT": "Give this message a clientMessageId of its own.",
}

// explain words a failure for a model: what went wrong, and what to do next.
func (a advice) explain(code, message string) string {
	// A message may quote what the model sent, at any length.
	return strings.TrimSpace(fmt.Sprintf("%s: %.2000s. %s", code, strings.TrimSuffix(message, "."), a[code]))
}

// failed reports a failure in a result, where the model sees it; a protocol error might reach only the client.
func failed(text string) *sdk.CallToolResult {
	return &sdk.CallToolResult{IsError: true, Content: []sdk.Content{&sdk.TextContent{Text: text}}}
}
