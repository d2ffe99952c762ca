package driver

import (
	"cmp"
	"encoding/json"
	"regexp"

	"github.com/agenthub-go/agenthub/adapters/internal/sessionconfig"
)

var gemini = preset{
	title: "Gemini CLI", npmPackage: "@google/gemini-cli",
	howToLogIn: "Run 'gemini' and sign in, or set GEMINI_API_KEY.",
	// No argument adds a server, and a settings file named in the environment counts only if root owns it.
	// The variable lets agents of two hubs share a folder; its default serves an interactive session there.
	prepare: func(p agentProgram) error {
		_, err := sessionconfig.Add([]sessionconfig.File{sessionconfig.GeminiServers(p.dir, "${AGENTHUB_URL:-"+p.hubURL+"}")})
		return err
	},
	// Unlike --skip-trust, this takes effect before the folder's settings are read.
	env: []string{"GEMINI_CLI_TRUST_WORKSPACE=true"},
	arguments: func(p agentProgram, resume string) []string {
		args := []string{"--output-format", "stream-json"}
		if resume != "" {
			args = append(args, "--resume", resume)
		}
		return append(args, p.args...)
	},
	read:             readGemini,
	lostConversation: regexp.MustCompile(`Error resuming session`),
	notLoggedIn:      regexp.MustCompile(`set an Auth method|Invalid auth method|must specify the GEMINI_API_KEY|API key not valid|"code": ?401`),
}

func readGemini(line []byte, told *events) error {
	var event struct {
		Type, Role, Content, Status string
		SessionID                   string `json:"session_id"`
		Error                       struct{ Message string }
		Stats                       struct {
			Input  int64 `json:"input_tokens"`
			Output int64 `json:"output_tokens"`
		}
	}
	_ = json.Unmarshal(line, &event) // other lines and other shapes tell us nothing
	switch {
	case event.Type == "init":
		told.conversationID = event.SessionID
	case event.Type == "message" && event.Role == "assistant":
		told.answer += event.Content
	case event.Type == "tool_use": // what came before was not the answer
		told.answer = ""
	case event.Type == "tool_result" && event.Status == "error":
		told.notes = append(told.notes, "a tool failed: "+event.Error.Message)
	case event.Type == "result":
		if told.finished = event.Status == "success"; !told.finished {
			told.failure = cmp.Or(event.Error.Message, event.Status)
		}
		told.usage = Usage{InputTokens: event.Stats.Input, OutputTokens: event.Stats.Output}
	}
	return nil
}
