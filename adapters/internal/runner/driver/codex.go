package driver

import (
	"encoding/json"
	"regexp"

	"github.com/agenthub-go/agenthub/adapters/internal/sessionconfig"
)

var codex = preset{
	title: "Codex", npmPackage: "@openai/codex",
	howToLogIn: "Run 'codex login', or set the key that its model provider needs.",
	arguments: func(p agentProgram, resume string) []string {
		args := []string{"exec", "--json", "--skip-git-repo-check"}
		// Unless the server is required, Codex goes on without its tools.
		for _, setting := range append(sessionconfig.CodexServer(p.hubURL), [2]string{"required", "true"}) {
			args = append(args, "-c", "mcp_servers."+sessionconfig.ServerName+"."+setting[0]+"="+setting[1])
		}
		// Options such as --sandbox are taken only before "resume".
		if args = append(args, p.args...); resume != "" {
			args = append(args, "resume", resume)
		}
		return append(args, "-")
	},
	read:             readCodex,
	lostConversation: regexp.MustCompile(`thread/resume failed: no rollout found`),
	notLoggedIn:      regexp.MustCompile(`401 Unauthorized|Missing environment variable`),
}

func readCodex(line []byte, told *events) error {
	var event struct {
		Type     string
		ThreadID string `json:"thread_id"`
		Item     struct{ Type, Text string }
		Error    struct{ Message string }
		Usage    struct {
			Input  int64 `json:"input_tokens"`
			Output int64 `json:"output_tokens"`
		}
	}
	_ = json.Unmarshal(line, &event) // other lines and other shapes tell us nothing
	switch {
	case event.Type == "thread.started":
		told.conversationID = event.ThreadID
	case event.Type == "item.completed" && event.Item.Type == "agent_message":
		told.answer = event.Item.Text
	case event.Type == "turn.completed":
		told.finished, told.totals = true, Usage{InputTokens: event.Usage.Input, OutputTokens: event.Usage.Output}
	case event.Type == "turn.failed":
		told.failure = event.Error.Message
	}
	return nil
}
