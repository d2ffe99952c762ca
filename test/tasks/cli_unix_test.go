//go:build unix

package tasks_test

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

func TestACommandRunsOnlyWhileItHoldsItsLock(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Shared(t, hubtest.SQLite))
	finished := hubtest.Run(t, w.command(w.ada, "input", "lock", "src", "docs", "--", "/bin/sh", "-c", `read line; echo "$line $AGENTHUB_LOCK_FENCE"; exit 42`))
	assert.Equal(t, []any{42, "input 1\n"}, []any{finished.ExitCode, finished.Stdout})
	assert.Empty(t, w.ada.lockedPaths(t))
	assert.Equal(t, 2, w.run(t, w.ada, "lock", "src", "true").ExitCode)

	// The output pipe stays open while anything of the command is alive, so Wait also waits for the child in the background.
	running := hubtest.Spawn(t, w.command(w.ada, "", "lock", "src", "--", "/bin/sh", "-c", `/bin/sleep 600 & echo "holding $AGENTHUB_LOCK_ID"; wait`))
	id := running.Await(t, regexp.MustCompile(`holding (\S+)\n`))[1]
	refused := w.run(t, w.bob, "lock", "src/a.go", "--", "/bin/echo", "ran")
	assert.Equal(t, []any{5, ""}, []any{refused.ExitCode, refused.Stdout})
	waiting := hubtest.Spawn(t, w.command(w.bob, "", "lock", "src/a.go", "--wait", "10m", "--", "/bin/echo", "ran"))

	w.admin.Delete(t, "/api/v1/locks/"+id).Is(http.StatusNoContent)
	assert.Contains(t, running.Wait(t).Failed(), "the command was stopped")
	assert.Equal(t, "ran", waiting.Wait(t).Succeeded())
}

func TestAHookRefusesFilesThatAnotherAgentHolds(t *testing.T) {
	t.Parallel()
	w, repository := newTeam(t, hubtest.Shared(t, hubtest.SQLite)), t.TempDir()
	environment := []string{"PATH=" + os.Getenv("PATH"), "GIT_CONFIG_GLOBAL=/dev/null"}
	git := func(args ...string) {
		cmd := exec.Command(need.Program(t, "git", "install git"), append([]string{"-c", "user.name=t", "-c", "user.email=t@example.com"}, args...)...)
		cmd.Dir, cmd.Env = repository, environment
		hubtest.Run(t, cmd).Succeeded()
	}
	check := func(a agent) hubtest.Result {
		cmd := w.command(a, "", "locks", "check", "--staged")
		cmd.Dir, cmd.Env = filepath.Join(repository, "docs"), append(cmd.Env, environment...)
		return hubtest.Run(t, cmd)
	}
	for _, name := range []string{"src/é b.go", "docs/Makefile"} {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(repository, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(repository, name), []byte(name), 0o600))
	}
	git("init")
	git("add", "docs")
	id := w.run(t, w.ada, "locks", "acquire", "**/*.go", "--reason", "Formatting").Succeeded()
	check(w.bob).Succeeded()
	git("add", "src")
	assert.Regexp(t, "src/é b.go is locked by "+w.ada.Name+" until .*: Formatting", check(w.bob).Failed())
	check(w.ada).Succeeded()

	git("commit", "-m", "First")
	check(w.bob).Succeeded()
	git("mv", "src/é b.go", "docs/moved.txt")
	assert.Contains(t, check(w.bob).Failed(), "src/é b.go")
	assert.Contains(t, w.run(t, w.bob, "locks").Succeeded(), "Formatting")
	w.run(t, w.ada, "locks", "release", id).Succeeded()
	check(w.bob).Succeeded()
}
