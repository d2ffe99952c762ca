package clients_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// example returns a page's first code block in a language.
func example(t *testing.T, page, language string) string {
	t.Helper()
	match := regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindStringSubmatch(read(t, page))
	require.NotNil(t, match)
	return match[1]
}

var exampleAgents = map[string]language{
	"python":     func(t *testing.T) *exec.Cmd { return python(t, copied(t, "docs/examples/python/agent.py")) },
	"javascript": func(t *testing.T) *exec.Cmd { return node(t, copied(t, "docs/examples/javascript/agent.mjs")) },
	"socketio": func(t *testing.T) *exec.Cmd {
		script := copied(t, "docs/examples/socketio/agent.mjs")
		require.NoError(t, os.Symlink(filepath.Join(root, "test", "node_modules"), filepath.Join(filepath.Dir(script), "node_modules")))
		return hubtest.Node(t, script)
	},
	"go": func(t *testing.T) *exec.Cmd {
		program := filepath.Join(t.TempDir(), "agent")
		build := exec.Command("go", "build", "-buildvcs=false", "-o", program, filepath.Join(root, "docs/examples/go"))
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		hubtest.Run(t, build).Succeeded()
		return inProject(program)
	},
}

func TestExampleAgentsAnswerEachMentionOnce(t *testing.T) {
	eachOf(t, exampleAgents, sharedHub, func(s *scene) {
		// An earlier run answered this one, and crashed before marking it read.
		first := s.ask("one")
		s.agent.Post(s, s.room.Path("/messages"), `{"body":"You said: one","replyTo":?,"clientMessageId":?}`, first.ID, "reply:"+first.ID+":1").Is(201)
		s.peer.Send(s, s.room, "not for the agent")
		s.ask("two")
		s.start("example", "AGENTHUB_TOKEN="+s.hub.NewAPIToken(s, s.agent.Agent).Secret)
		s.answered()
		s.ask("trois é")
		s.answered()
		assert.Equal(s, []string{"one", "You said: one", "not for the agent", "two", "You said: two", "trois é", "You said: trois é"},
			hubtest.Messages{Messages: s.peer.History(s, s.room)}.Bodies())
	})
}

var readmeAgents = map[string]language{
	"python": func(t *testing.T) *exec.Cmd {
		return python(t, place(t, "agent.py", example(t, "adapters/client/python/README.md", "python")))
	},
	// Compiling it shows that the package's types are found, and need no others.
	"typescript": func(t *testing.T) *exec.Cmd {
		source := place(t, "agent.mts", example(t, "adapters/client/typescript/README.md", "ts"))
		compiler := filepath.Join(hubtest.TypeScriptClient(t), "node_modules", "typescript", "bin", "tsc")
		hubtest.Run(t, node(t, compiler, "--strict", "--module", "nodenext", "--skipDefaultLibCheck", source)).Succeeded()
		return node(t, filepath.Join(filepath.Dir(source), "agent.mjs"))
	},
}

func TestTheReadmesRunAsPrinted(t *testing.T) {
	eachOf(t, readmeAgents, sharedHub, func(s *scene) {
		agent := s.start("example", "AGENTHUB_TOKEN="+s.agent.Token)
		question := s.ask("Hello")
		assert.Equal(s, []string{question.ID}, s.answered())
		queued := hubtest.Read[task](s.peer.Post(s, "/api/v1/tasks", `{"title":"This","queue":"review","assignee":?}`, s.agent.Name), 201)
		assert.Contains(s, string(s.peer.Get(s, "/api/v1/tasks/"+queued.ID+"?wait=55").Body), `"result":{"verdict":`)
		assert.Empty(s, agent.signal(syscall.SIGINT).Stderr)
	})
}
