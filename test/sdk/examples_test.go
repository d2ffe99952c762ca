package sdk_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

func example(path string) string { return filepath.Join(apidoc.ModuleRoot(), "docs", "examples", path) }

var exampleAgents = map[string]func(t *testing.T) *exec.Cmd{
	"python": func(t *testing.T) *exec.Cmd {
		return child.Command(syscall.SIGKILL, need.Program(t, "python3", "install Python 3"), "-u", example("python/agent.py"))
	},
	"javascript": func(t *testing.T) *exec.Cmd {
		// Node finds packages from the script's own folder, so it runs as a copy beside them.
		script, err := os.ReadFile(example("javascript/agent.mjs"))
		require.NoError(t, err)
		dir := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(dir, "agent.mjs"), script, 0o600))
		require.NoError(t, os.Symlink(filepath.Join(apidoc.ModuleRoot(), "test", "node_modules"), filepath.Join(dir, "node_modules")))
		return hubtest.Node(t, filepath.Join(dir, "agent.mjs"))
	},
	"go": func(t *testing.T) *exec.Cmd {
		program := filepath.Join(t.TempDir(), "agent")
		build := exec.Command("go", "build", "-buildvcs=false", "-o", program, example("go"))
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		hubtest.Run(t, build).Succeeded()
		return child.Command(syscall.SIGKILL, program)
	},
}

func TestExampleAgentsAnswerEachMentionOnce(t *testing.T) {
	for language, prepare := range exampleAgents {
		t.Run(language, func(t *testing.T) {
			hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
				agent, asker := hub.NewAgent(t), hub.NewAgent(t)
				room := hub.NewRoom(t, agent, asker)
				ask := func(body string) hubtest.Message {
					return hubtest.Read[hubtest.Message](asker.Post(t, room.Path("/messages"), `{"body":?,"mentions":[?]}`, body, agent.Name), 201)
				}
				// An earlier run answered this one, and crashed before marking it read.
				first := ask("one")
				agent.Post(t, room.Path("/messages"), `{"body":"You said: one","replyTo":?,"clientMessageId":?}`, first.ID, "answer-"+first.ID).Is(201)
				asker.Send(t, room, "not for the agent")
				second := ask("two")
				awaitAnswer := func(question hubtest.Message) {
					hubtest.Eventually(t, "the agent answers", func() bool {
						history := asker.History(t, room)
						return history[len(history)-1].ReplyTo == question.ID
					})
				}

				cmd := prepare(t)
				cmd.Env = append(os.Environ(), "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+hub.NewAPIToken(t, agent.Agent).Secret)
				hubtest.Spawn(t, cmd).Await(t, regexp.MustCompile("Listening as"))
				awaitAnswer(second)
				awaitAnswer(ask("trois é"))

				assert.Equal(t, []string{"one", "You said: one", "not for the agent", "two", "You said: two", "trois é", "You said: trois é"},
					bodiesOf(asker.History(t, room)))
			})
		})
	}
}
