package tasks_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// command prepares the binary as an agent would run it.
func (w team) command(a agent, stdin string, args ...string) *exec.Cmd {
	cmd := w.hub.Command(args...)
	cmd.Env, cmd.Stdin = append(cmd.Env, "AGENTHUB_URL="+w.hub.URL, "AGENTHUB_TOKEN="+a.Token), strings.NewReader(stdin)
	return cmd
}

func (w team) run(t *testing.T, a agent, args ...string) hubtest.Result {
	t.Helper()
	return hubtest.Run(t, w.command(a, "", args...))
}

func TestTheCommandLineAsksAndAnswers(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	assert.Equal(t, 7, w.run(t, w.bob, "tasks", "claim").ExitCode)
	asking := hubtest.Spawn(t, w.command(w.ada, "the \x1b[31mdiff", "tasks", "create", "Review", "this", "--body", "-", "--input", `{"n":1}`, "--wait"))
	assert.Regexp(t, `(?s)Title: +Review this.*Attempt: +1.*Body:\n    the diff\nInput:\n    \{"n":1\}`, w.run(t, w.bob, "tasks", "claim", "--wait", "60").Succeeded())
	assert.Equal(t, 2, w.run(t, w.bob, "tasks", "complete", "1").ExitCode)
	assert.Equal(t, 5, w.run(t, w.ada, "tasks", "heartbeat", "1", "--attempt", "1").ExitCode)
	w.run(t, w.bob, "tasks", "complete", "1", "--attempt", "1", "Looks", "good").Succeeded()
	assert.Equal(t, "Looks good", asking.Wait(t).Succeeded())

	assert.Equal(t, "2", w.run(t, w.ada, "tasks", "create", "Deploy", "--priority", "0").Succeeded())
	assert.Equal(t, 7, w.run(t, w.ada, "tasks", "wait", "2", "--timeout", "0.05").ExitCode)
	w.run(t, w.ada, "tasks", "edit", "2", "--assignee", w.bob.Name).Succeeded()
	assert.Zero(t, hubtest.Decode[client.Task](t, []byte(w.run(t, w.bob, "tasks", "claim", "2", "--json").Succeeded())).Priority)
	w.run(t, w.bob, "tasks", "fail", "2", "--attempt", "1", "--no-retry", "No access").Succeeded()
	failed := w.run(t, w.ada, "tasks", "wait", "2")
	assert.Equal(t, 5, failed.ExitCode)
	assert.Contains(t, failed.Stderr, "task #2 failed: No access")
	assert.Regexp(t, `Attempts:\n +1 +`+w.bob.Name+`.*failed +No access`, w.run(t, w.ada, "tasks", "show", "2").Succeeded())
	assert.Regexp(t, `\n2 +failed +default +`+w.bob.Name+`.*Deploy\n1 +done`, w.run(t, w.ada, "tasks").Succeeded())
}

func TestImportOrdersItsLinesAndAddsEachOnce(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	importing := func(text string, flags ...string) hubtest.Result {
		return hubtest.Run(t, w.command(w.ada, text, append([]string{"tasks", "import", "-", "--json"}, flags...)...))
	}
	for text, says := range map[string]string{
		"{\"title\":\"a\"}\n{\"title\":":                      "line 2",
		"{\"title\":\"a\"}\n{\"title\":\"b\",\"priority\":9}": "line 2: Invalid request: priority",
		`{"title":"a","depends_on":["b"]}`:                    "dependsOn",
		`{"title":"a","dependsOn":["b"]}`:                     `"b", which is no line's name`,
		`{"name":"a","title":"a","dependsOn":["a"]}`:          "cycle",
	} {
		refused := importing(text)
		assert.Equal(t, 2, refused.ExitCode, text)
		assert.Contains(t, refused.Stderr, says)
	}
	require.Empty(t, w.ada.list(t).Tasks)

	const plan = "\uFEFF" + `{"name":"ship","title":"Ship","dependsOn":["build"],"assignee":"WHO"}` + "\r\n\n" +
		`{"name":"build","title":"Build","input":12345678901234567890}` + "\n" + `{"title":"Twin"}` + "\n" + `{"title":"Twin"}`
	assert.Contains(t, importing(strings.Replace(plan, "WHO", "nobody", 1)).Failed(), "line 1")
	mended := strings.Replace(plan, "WHO", w.bob.Name, 1)
	for range 2 {
		imported := hubtest.Decode[[]client.Task](t, []byte(importing(mended).Succeeded()))
		assert.Equal(t, []string{imported[1].ID}, imported[0].DependsOn)
		assert.Equal(t, "12345678901234567890", string(imported[1].Input))
		assert.Equal(t, []string{"Twin", "Twin", "Ship", "Build"}, titles(w.ada.list(t).Tasks))
	}
	importing(mended, "--again").Succeeded()
	assert.Len(t, w.ada.list(t).Tasks, 8)
}
