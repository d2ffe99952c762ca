package runner

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

var (
	hubSetting = regexp.MustCompile(`(?i)^(AGENTHUB_[^=]*|AGENT_PUBLIC_[^=]*|ACTIONS_ID_TOKEN_REQUEST_[^=]*|(PORT|DATABASE_URL|NATS_URL|JWT_SECRET|AWS_ACCESS_KEY_ID|AWS_SECRET_ACCESS_KEY|AWS_SESSION_TOKEN)(_FILE)?)=`)
	// hubSecret finds an API token or a client secret under any name, such as CODER=ah_live_….
	hubSecret = regexp.MustCompile(`(ah_live_[A-Za-z0-9]{4}|agt_[A-Za-z0-9]{6})_[\w-]{32}|sk_live_[0-9a-f]{64}`)
)

// inherited returns the variables that a command may see.
func inherited(environment []string) []string {
	return slices.DeleteFunc(environment, func(variable string) bool {
		return hubSetting.MatchString(variable) || hubSecret.MatchString(variable)
	})
}

// privateCA lets a command reach the hub as the runner does, from any folder.
func privateCA() []string {
	path := os.Getenv("AGENTHUB_CA_FILE")
	absolute, err := filepath.Abs(path)
	if path == "" || err != nil {
		return nil
	}
	return []string{"AGENTHUB_CA_FILE=" + absolute}
}
