package sessionconfig_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/internal/sessionconfig"
)

// prepare saves one of a program's files in an empty working folder.
func prepare(t *testing.T, program, path, content string) []sessionconfig.File {
	t.Helper()
	t.Chdir(t.TempDir())
	t.Setenv("CODEX_HOME", "codex")
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return files(t, program, "http://hub.test")
}

func files(t *testing.T, program, hubURL string) []sessionconfig.File {
	t.Helper()
	files, err := sessionconfig.Files(program, sessionconfig.Target{HubURL: hubURL, Executable: "/opt/my tools/agenthub"})
	require.NoError(t, err)
	return files
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func TestAddingAndRemovingLeaveTheUsersSettingsAsTheyWere(t *testing.T) {
	for name, file := range map[string]struct{ program, path, content string }{
		"other servers":  {"claude", ".mcp.json", "{\n  \"mcpServers\": {\n    \"zeta\": {\"command\": \"z\", \"n\": 12345678901234567890}\n  },\n  \"a\": 1\n}\n"},
		"other hooks":    {"claude", ".claude/settings.local.json", "{\n\t\"hooks\": {\n\t\t\"Stop\": [\n\t\t\t{\"hooks\": [{\"command\": \"say done\"}]}\n\t\t]\n\t}\n}\n"},
		"comments, CRLF": {"gemini", ".gemini/settings.json", "// mine\r\n{\r\n    \"ui\": {} // dark\r\n}\r\n"},
		"TOML":           {"codex", "codex/config.toml", "# mine\nmodel = \"m\"\n\n[mcp_servers.agenthub2]\nurl = \"u\" # keep\n"},
	} {
		t.Run(name, func(t *testing.T) {
			first := prepare(t, file.program, file.path, file.content)
			changed, err := sessionconfig.Add(first)
			require.NoError(t, err)
			assert.Len(t, changed, len(first))
			changed, err = sessionconfig.Add(first)
			require.NoError(t, err)
			assert.Empty(t, changed, "the second time changes nothing")

			_, err = sessionconfig.Add(files(t, file.program, "http://moved.test"))
			require.NoError(t, err)
			assert.Contains(t, read(t, file.path), "http://moved.test")
			assert.NotContains(t, read(t, file.path), "http://hub.test")

			_, err = sessionconfig.Remove(first)
			require.NoError(t, err)
			assert.Equal(t, file.content, read(t, file.path))
			for _, other := range first {
				if filepath.ToSlash(other.Path) != file.path {
					assert.NoFileExists(t, other.Path)
				}
			}
		})
	}
}

func TestAPastedTokenIsReplacedByTheVariable(t *testing.T) {
	_, err := sessionconfig.Add(prepare(t, "codex", "codex/config.toml",
		"[mcp_servers.agenthub]\ncommand = \"agenthub\"\n[mcp_servers.agenthub.env]\nAGENTHUB_TOKEN = \"pasted\"\n\n# next\n[tui]\nx = 1\n"))
	require.NoError(t, err)
	assert.True(t, strings.HasPrefix(read(t, "codex/config.toml"), "# next\n[tui]\nx = 1\n\n[mcp_servers.agenthub]\nurl = "), read(t, "codex/config.toml"))
}

func TestAFileThatCannotBeMergedStopsEveryChange(t *testing.T) {
	for problem, file := range map[string]struct{ program, path, content, other string }{
		"line 2":                    {"claude", ".claude/settings.local.json", "{\n  oops\n}", ".mcp.json"},
		"permissions.allow is not":  {"claude", ".claude/settings.local.json", `{"permissions": {"allow": "all"}}`, ".mcp.json"},
		"its content is not":        {"codex", "codex/hooks.json", "[]", "codex/config.toml"},
		"line 3":                    {"codex", "codex/config.toml", "a = 1\n\n[oops\n", "codex/hooks.json"},
		"add by hand what --print ": {"codex", "codex/config.toml", "mcp_servers = {}\n", "codex/hooks.json"},
	} {
		t.Run(problem, func(t *testing.T) {
			_, err := sessionconfig.Add(prepare(t, file.program, file.path, file.content))
			require.ErrorContains(t, err, problem)
			require.ErrorContains(t, err, filepath.FromSlash(file.path))
			assert.Equal(t, file.content, read(t, file.path))
			assert.NoFileExists(t, file.other)
		})
	}
}
