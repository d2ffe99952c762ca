//go:build unix

package runner_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/need"
)

// program is a real agent program, set up to talk only to the scripted model and to send no telemetry.
type program struct {
	name, path string
	// keyVariable takes the model's key; env and settings have MODEL_URL for its address.
	keyVariable            string
	env                    []string
	settingsFile, settings string
	// history is where, below the home folder, it keeps conversations.
	history string
	// model chooses a model, and session runs a turn without the runner.
	model, session []string
	usage          string
}

var programs = []program{{
	name: "claude", keyVariable: "ANTHROPIC_API_KEY",
	// The package's install script only copies this native program, which needs no Node.
	path:    "@anthropic-ai/claude-code-" + runtime.GOOS + "-" + strings.Replace(runtime.GOARCH, "amd64", "x64", 1) + "/claude",
	env:     []string{"ANTHROPIC_BASE_URL=MODEL_URL", "CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC=1", "DISABLE_TELEMETRY=1", "DISABLE_AUTOUPDATER=1"},
	history: ".claude/projects", model: []string{"--model", "claude-sonnet-4-5"}, session: []string{"-p", "hello"},
	usage: "200 tokens in, 20 out, $0.0009)",
}, {
	name: "codex", path: ".bin/codex", keyVariable: "SCRIPTED_KEY",
	settingsFile: ".codex/config.toml", settings: `model_provider = "scripted"
check_for_update_on_startup = false
analytics.enabled = false
feedback.enabled = false
features = { plugins = false, apps = false }

[model_providers.scripted]
name = "scripted"
base_url = "MODEL_URL/v1"
wire_api = "responses"
env_key = "SCRIPTED_KEY"
`,
	history: ".codex/sessions", model: []string{"--sandbox", "read-only", "--model", "scripted-model"},
	// The hook is the one that this test has just installed, and no person is there to trust it.
	session: []string{"exec", "--skip-git-repo-check", "--dangerously-bypass-hook-trust", "hello"},
	usage:   "200 tokens in, 20 out)",
}, {
	name: "gemini", path: ".bin/gemini", keyVariable: "GEMINI_API_KEY",
	env:          []string{"GOOGLE_GEMINI_BASE_URL=MODEL_URL", "GEMINI_CLI_NO_RELAUNCH=true"},
	settingsFile: ".gemini/settings.json", settings: `{"security": {"auth": {"selectedType": "gemini-api-key"}}, "telemetry": {"enabled": false},
"privacy": {"usageStatisticsEnabled": false}, "general": {"enableAutoUpdate": false, "enableAutoUpdateNotification": false}}`,
	history: ".gemini/tmp", model: []string{"--model", "gemini-2.5-flash"}, session: []string{"-p", "hello"},
	usage: "200 tokens in, 20 out)",
}}

// eachProgram gives test a bot that has the program on its PATH, without a key.
func eachProgram(t *testing.T, test func(t *testing.T, p program, b *bot, m *model)) {
	t.Parallel()
	for _, p := range programs {
		t.Run(p.name, func(t *testing.T) {
			node := need.Program(t, "node", "install Node.js 20 or later")
			path, err := filepath.Abs(filepath.Join("node_modules", p.path))
			require.NoError(t, err)
			if _, err := os.Stat(path); err != nil {
				need.Missing(t, "test/runner/node_modules", "run `npm ci --ignore-scripts` in test/runner/")
			}
			b, m, bin := sharedBot(t), startModel(t), t.TempDir()
			require.NoError(t, os.Symlink(path, filepath.Join(bin, p.name)))
			require.NoError(t, os.Symlink(node, filepath.Join(bin, "node")))
			b.env = append(b.env, "PATH="+bin+":/usr/bin:/bin", "TMPDIR="+t.TempDir())
			for _, variable := range p.env {
				b.env = append(b.env, strings.ReplaceAll(variable, "MODEL_URL", m.URL))
			}
			if p.settingsFile != "" {
				writeFile(t, filepath.Join(b.home, p.settingsFile), strings.ReplaceAll(p.settings, "MODEL_URL", m.URL))
			}
			b.write(t, "private.txt", privateText)
			test(t, p, b, m)
		})
	}
}

const privateText = "the contents of a private file"

// expanding is text that the programs would replace with the private file.
func (b *bot) expanding() string {
	return "/init\n/clear @private.txt and @" + b.dir + `/private.txt and @"private.txt" and \@private.txt`
}

func TestARealProgramAnswersAndResumes(t *testing.T) {
	eachProgram(t, func(t *testing.T, p program, b *bot, m *model) {
		command := append([]string{p.name}, p.model...)
		question := b.asker.Send(t, b.room, b.expanding()+" first-question @"+b.Name)
		assert.Contains(t, b.agenthub(t, append([]string{"run"}, command...)...).Wait(t).Failed(), "is not logged in")
		assert.Empty(t, b.said(t), "the question waits for the login")

		b.env = append(b.env, p.keyVariable+"="+modelKey)
		runner := b.run(t, command...)
		assert.Equal(t, "Answer 1, from "+b.Name, b.answerTo(t, question).Body)
		received := m.received()
		assert.Contains(t, received, "/clear")
		assert.Contains(t, received, p.model[len(p.model)-1], "arguments pass through")
		assert.NotContains(t, received, privateText)
		assert.NotContains(t, received, b.Token)
		stop(t, runner)

		runner = b.run(t, command...)
		assert.Equal(t, "Answer 2, from "+b.Name, b.answerTo(t, b.ask(t, "second-question")).Body)
		assert.Regexp(t, `first-question.*Answer 1.*second-question`, m.received())
		assert.Contains(t, runner.Stdout(), p.usage, "only this turn's")

		require.NoError(t, os.RemoveAll(filepath.Join(b.home, p.history)))
		assert.Equal(t, "Answer 3, from "+b.Name, b.answerTo(t, b.ask(t, "third-question")).Body)
		assert.NotContains(t, m.received(), "first-question")
		assert.Contains(t, runner.Stdout(), "a new one was started")
		assert.Len(t, b.said(t), 3)
		stop(t, runner)
	})
}

func TestARefusedKeySaysWhatToDo(t *testing.T) {
	eachProgram(t, func(t *testing.T, p program, b *bot, _ *model) {
		b.env = append(b.env, p.keyVariable+"=a-wrong-one")
		b.ask(t, "hello")
		assert.Contains(t, b.agenthub(t, slices.Concat([]string{"run", p.name}, p.model)...).Wait(t).Failed(), "or its key is refused")
		assert.Empty(t, b.said(t))
	})
}

func TestAConnectedProgramHasTheToolsAndHearsOfMessages(t *testing.T) {
	eachProgram(t, func(t *testing.T, p program, b *bot, m *model) {
		before := filesBelow(t, b.home, b.dir)
		assert.Contains(t, b.agenthub(t, "connect", p.name, "--print").Wait(t).Succeeded(), b.hub.URL+"/mcp")
		assert.Equal(t, before, filesBelow(t, b.home, b.dir))
		b.agenthub(t, "connect", p.name).Wait(t).Succeeded()
		b.agenthub(t, "connect", p.name, "--remove").Wait(t).Succeeded()
		assert.Equal(t, before, filesBelow(t, b.home, b.dir))

		b.agenthub(t, "connect", p.name).Wait(t).Succeeded()
		for path, content := range filesBelow(t, b.home, b.dir) {
			assert.NotContains(t, content, b.Token, path)
		}
		b.ask(t, "waiting-question "+b.expanding())
		b.env = append(b.env, p.keyVariable+"="+modelKey, "GEMINI_CLI_TRUST_WORKSPACE=true", "AGENTHUB_URL=")
		assert.Contains(t, b.spawn(t, slices.Concat([]string{p.name}, p.session, p.model)...).Wait(t).Succeeded(), "from "+b.Name)
		received := m.received()
		for _, expected := range []string{"send_message", "read_inbox", "list_agents", "waiting-question"} {
			assert.True(t, strings.Contains(received, expected), "the model is given %s", expected) //nolint:testifylint // Too long to print.
		}
		assert.NotContains(t, received, privateText)
	})
}

// Without this, the tests of @path would pass on programs that had stopped expanding it.
func TestClaudeAndGeminiDoExpandARawPath(t *testing.T) {
	eachProgram(t, func(t *testing.T, p program, b *bot, m *model) {
		b.env = append(b.env, p.keyVariable+"="+modelKey, "GEMINI_CLI_TRUST_WORKSPACE=true")
		args := slices.Concat([]string{p.name}, p.session, p.model)
		args[slices.Index(args, "hello")] = "read @private.txt please"
		b.spawn(t, args...).Wait(t).Succeeded()
		assert.Equal(t, p.name != "codex", strings.Contains(m.received(), privateText))
	})
}

func TestTheHookLeavesARunnersAndAContinuedTurnAlone(t *testing.T) {
	b := sharedBot(t)
	hook := func(variables, event string) string {
		return b.spawn(t, "sh", "-c", `echo '`+event+`' | `+variables+` "$0" connect claude --hook`, b.binary).Wait(t).Succeeded()
	}
	b.asker.Send(t, b.room, "not addressed")
	assert.Empty(t, hook("", "{}"))
	b.ask(t, "addressed")
	assert.Contains(t, hook("", "{}"), `"decision":"block"`)
	assert.Empty(t, hook("", `{"stop_hook_active":true}`))
	assert.Empty(t, hook("AGENTHUB_MESSAGE_ID=1", "{}"))
	assert.Empty(t, hook("AGENTHUB_TOKEN=", "{}"))
	assert.Zero(t, b.readSeq(t))
}

func filesBelow(t *testing.T, roots ...string) map[string]string {
	t.Helper()
	files := map[string]string{}
	for _, root := range roots {
		require.NoError(t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.Type().IsRegular() {
				content, err := os.ReadFile(path)
				files[path] = string(content)
				return err
			}
			return err
		}))
	}
	return files
}
