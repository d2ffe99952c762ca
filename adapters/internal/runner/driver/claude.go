package driver

import (
	"cmp"
	"encoding/json"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/sessionconfig"
)

var claude = preset{
	title: "Claude Code", npmPackage: "@anthropic-ai/claude-code",
	howToLogIn: "Run 'claude' and use /login, or set ANTHROPIC_API_KEY.",
	// A file, because JSON in an argument does not survive Windows' command scripts.
	prepare: func(p agentProgram) error {
		_, err := sessionconfig.Add([]sessionconfig.File{sessionconfig.ClaudeServers(claudeServersFile(p), "${AGENTHUB_URL}")})
		return err
	},
	arguments: func(p agentProgram, resume string) []string {
		args := []string{"-p", "--output-format", "stream-json", "--verbose", "--mcp-config", claudeServersFile(p),
			"--allowedTools", "mcp__" + sessionconfig.ServerName, "--permission-mode", "dontAsk"}
		if resume != "" {
			args = append(args, "--resume", resume)
		}
		return append(args, p.args...)
	},
	read:             readClaude,
	lostConversation: regexp.MustCompile(`No conversation found`),
	notLoggedIn:      regexp.MustCompile(`authentication_failed|Please run /login`),
}

func claudeServersFile(p agentProgram) string {
	return filepath.Join(p.stateDir, "programs", "claude-mcp.json")
}

type claudeServer struct{ Name, Status string }

type claudeEvent struct {
	Type, Subtype string
	SessionID     string         `json:"session_id"`
	Servers       []claudeServer `json:"mcp_servers"`
	Error         string
	Attempt       int

	IsError bool `json:"is_error"`
	Result  string
	Errors  []string
	Dollars float64 `json:"total_cost_usd"`
	Usage   struct {
		Input      int64 `json:"input_tokens"`
		CacheWrite int64 `json:"cache_creation_input_tokens"`
		CacheRead  int64 `json:"cache_read_input_tokens"`
		Output     int64 `json:"output_tokens"`
	}
	Denials []struct {
		Tool string `json:"tool_name"`
	} `json:"permission_denials"`
}

func readClaude(line []byte, told *events) error {
	var event claudeEvent
	_ = json.Unmarshal(line, &event) // other lines and other shapes tell us nothing
	switch {
	case event.Subtype == "init" && !slices.Contains(event.Servers, claudeServer{sessionconfig.ServerName, "connected"}):
		return errNoTools
	// It would go on trying a refused key for minutes. The first tries may renew a login.
	case event.Subtype == "api_retry" && event.Error == "authentication_failed" && event.Attempt >= 3:
		told.failure = event.Error
		return errors.New(event.Error)
	case event.Type == "result":
		told.conversationID, told.answer, told.finished = event.SessionID, event.Result, !event.IsError
		if event.IsError {
			told.failure = cmp.Or(event.Result, strings.Join(event.Errors, "; "), event.Subtype)
		}
		told.usage = Usage{InputTokens: event.Usage.Input + event.Usage.CacheWrite + event.Usage.CacheRead, OutputTokens: event.Usage.Output}
		told.totals.Dollars = event.Dollars
		for _, denial := range event.Denials {
			told.notes = append(told.notes, "it was denied the tool "+denial.Tool+"; to allow it, add --allowedTools "+denial.Tool+" after 'claude'")
		}
	}
	return nil
}
