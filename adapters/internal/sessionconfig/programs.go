package sessionconfig

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Programs are the names that Files takes.
var Programs = []string{"claude", "codex", "gemini"}

// ServerName is what the programs call the hub.
const ServerName = "agenthub"

// hookFlag marks the hook as ours, wherever the binary is.
const hookFlag = "--hook"

// Target is what a session is connected to.
type Target struct {
	HubURL string
	// Executable is how a shell finds this program.
	Executable string
}

// Files returns a program's configuration files for sessions in the working folder.
func Files(program string, target Target) ([]File, error) {
	switch program {
	case "claude":
		return []File{
			ClaudeServers(".mcp.json", target.HubURL),
			{filepath.Join(".claude", "settings.local.json"), jsonSettings{
				listItem(ServerName, "enabledMcpjsonServers"),
				listItem("mcp__"+ServerName, "permissions", "allow"),
				target.hook(program, "Stop"),
			}},
		}, nil
	case "codex":
		// Codex reads a project's own files only once the user has trusted the project.
		home, err := codexHome()
		return []File{
			{filepath.Join(home, "config.toml"), codexServer{target.HubURL}},
			{filepath.Join(home, "hooks.json"), jsonSettings{target.hook(program, "Stop")}},
		}, err
	case "gemini":
		return []File{{geminiSettings, jsonSettings{geminiServer(target.HubURL), target.hook(program, "AfterAgent")}}}, nil
	default:
		return nil, fmt.Errorf("%q is not one of %s", program, strings.Join(Programs, ", "))
	}
}

// ClaudeServers is a file of MCP servers for Claude Code.
func ClaudeServers(path, hubURL string) File {
	server := newServer(hubURL)
	server.AlwaysLoad = true // or the model must search for the tools first
	return File{path, jsonSettings{member(server, "mcpServers", ServerName)}}
}

// GeminiServers is Gemini CLI's settings in dir, with the hub's tools and no hook.
func GeminiServers(dir, hubURL string) File {
	return File{filepath.Join(dir, geminiSettings), jsonSettings{geminiServer(hubURL)}}
}

var geminiSettings = filepath.Join(".gemini", "settings.json")

func geminiServer(hubURL string) jsonEntry {
	server := newServer(hubURL)
	server.Trust = true // or the tools vanish where nobody can be asked
	return member(server, "mcpServers", ServerName)
}

type mcpServer struct {
	Type       string            `json:"type"`
	URL        string            `json:"url"`
	Headers    map[string]string `json:"headers"`
	AlwaysLoad bool              `json:"alwaysLoad,omitempty"`
	Trust      bool              `json:"trust,omitempty"`
}

func newServer(hubURL string) mcpServer {
	return mcpServer{Type: "http", URL: hubURL + "/mcp", Headers: map[string]string{"Authorization": "Bearer ${AGENTHUB_TOKEN}"}}
}

// hook has the same shape in all three programs.
func (t Target) hook(program, event string) jsonEntry {
	type handler struct {
		Type    string `json:"type"`
		Command string `json:"command"`
	}
	call := "connect " + program + " " + hookFlag
	command := ShellWord(t.Executable) + " " + call + " --url " + ShellWord(t.HubURL)
	return jsonEntry{path: []string{"hooks", event}, value: encode(map[string][]handler{"hooks": {{"command", command}}}), itemMark: call}
}

func codexHome() (string, error) {
	if home := os.Getenv("CODEX_HOME"); home != "" {
		return home, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".codex"), err
}
