package driver

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/agenthub-go/agenthub/adapters/internal/userfile"
)

// conversation is what is kept between turns, and across restarts. The program itself keeps the content.
type conversation struct {
	ID     string `json:"id"`
	Totals Usage  `json:"totals"`
}

func (p agentProgram) conversationFile(turn Turn) string {
	return filepath.Join(p.stateDir, "conversations", turn.Conversation+"."+programName(p.path)+".json")
}

// loadConversation returns the zero value if there is none to resume.
func (p agentProgram) loadConversation(turn Turn) (saved conversation) {
	if turn.Conversation == "" || turn.Afresh {
		return conversation{}
	}
	content, err := os.ReadFile(p.conversationFile(turn))
	if err != nil || json.Unmarshal(content, &saved) != nil {
		return conversation{}
	}
	return saved
}

func (p agentProgram) saveConversation(turn Turn, current conversation) error {
	content, err := json.Marshal(current)
	if err != nil || turn.Conversation == "" {
		return err
	}
	return userfile.WritePrivate(p.conversationFile(turn), content)
}

// Usage is what a program reports to have spent.
type Usage struct {
	InputTokens  int64   `json:"inputTokens"`
	OutputTokens int64   `json:"outputTokens"`
	Dollars      float64 `json:"dollars"`
}

func (u Usage) String() string {
	text := fmt.Sprintf("%d tokens in, %d out", u.InputTokens, u.OutputTokens)
	if u.Dollars > 0 {
		text += fmt.Sprintf(", $%.4f", u.Dollars)
	}
	return text
}

func (u Usage) plus(other Usage) Usage {
	return Usage{u.InputTokens + other.InputTokens, u.OutputTokens + other.OutputTokens, u.Dollars + other.Dollars}
}

// since subtracts earlier totals, unless the program has started counting again.
func (u Usage) since(earlier Usage) Usage {
	if u.InputTokens < earlier.InputTokens || u.Dollars < earlier.Dollars {
		return u
	}
	return Usage{u.InputTokens - earlier.InputTokens, u.OutputTokens - earlier.OutputTokens, u.Dollars - earlier.Dollars}
}
