//go:build unix

// Package runner_test tests agenthub run, connect and up, with shell scripts and the real agent programs.
package runner_test

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

// bot is an agent for a runner, in a room with an ordinary agent that asks it things.
type bot struct {
	hubtest.Actor
	hub   *hubtest.Hub
	asker hubtest.Actor
	room  hubtest.Room
	// home and dir are its home and working folders, and env all its environment.
	home, dir string
	env       []string
	binary    string
}

func newBot(t testing.TB, hub *hubtest.Hub) *bot {
	t.Helper()
	return botOf(t, hub, hub.NewAgent(t), hub.NewAgent(t))
}

func botOf(t testing.TB, hub *hubtest.Hub, agent, asker hubtest.Actor) *bot {
	t.Helper()
	b := &bot{Actor: agent, hub: hub, asker: asker, room: hub.NewRoom(t, agent, asker), home: t.TempDir(), dir: t.TempDir(), binary: hubtest.Binary(t)}
	b.env = []string{"PATH=/usr/bin:/bin", "HOME=" + b.home, "AGENTHUB_URL=" + hub.URL, "AGENTHUB_TOKEN=" + agent.Token, "GORACE=atexit_sleep_ms=0"}
	return b
}

// sharedBot makes t parallel.
func sharedBot(t *testing.T) *bot {
	t.Helper()
	t.Parallel()
	return newBot(t, hubtest.Shared(t, hubtest.SQLite))
}

// spawn starts a program with the bot's environment. Its standard error goes to its standard output.
func (b *bot) spawn(t testing.TB, argv ...string) *hubtest.Process {
	t.Helper()
	cmd := child.Command(syscall.SIGKILL, "/bin/sh", append([]string{"-c", `exec "$0" "$@" 2>&1`}, argv...)...)
	cmd.Dir, cmd.Env = b.dir, slices.Clone(b.env)
	process := hubtest.Spawn(t, cmd)
	t.Cleanup(func() {
		log := process.Stdout()
		assert.NotRegexp(t, `DATA RACE|panic: `, log)
		if t.Failed() {
			t.Logf("%s printed:\n%s", filepath.Base(argv[0]), log[max(0, len(log)-4000):])
		}
	})
	return process
}

func (b *bot) agenthub(t testing.TB, args ...string) *hubtest.Process {
	t.Helper()
	return b.spawn(t, append([]string{b.binary}, args...)...)
}

// run starts a runner, and waits until it listens.
func (b *bot) run(t testing.TB, args ...string) *hubtest.Process {
	t.Helper()
	runner := b.agenthub(t, append([]string{"run"}, args...)...)
	awaitLog(t, runner, "is waiting for messages")
	return runner
}

func (b *bot) runScript(t testing.TB, script string, flags ...string) *hubtest.Process {
	t.Helper()
	return b.run(t, append(flags, "--", "sh", "-c", script)...)
}

// gated notes its prompt and its processes, and answers once the file "go" exists. One of them ignores SIGTERM.
const gated = `cat >> prompts; (trap '' TERM; exec sleep 300) & echo $$ $! >> pids; until [ -e go ]; do sleep 0.1; done; echo answered`

func (b *bot) openGate(t testing.TB) { b.write(t, "go", "") }

func (b *bot) write(t testing.TB, name, content string) {
	t.Helper()
	writeFile(t, filepath.Join(b.dir, name), content)
}

func writeFile(t testing.TB, path, content string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
}

// read returns "" for a file that is not there yet.
func (b *bot) read(name string) string {
	content, _ := os.ReadFile(filepath.Join(b.dir, name))
	return string(content)
}

func (b *bot) turns() int { return strings.Count(b.read("pids"), "\n") }

// awaitTurn waits until the gated script has started n times, and returns the processes of the last.
func (b *bot) awaitTurn(t testing.TB, n int) (pids []int) {
	t.Helper()
	hubtest.Eventually(t, "the command starts", func() bool { return b.turns() >= n })
	for field := range strings.FieldsSeq(strings.Split(b.read("pids"), "\n")[n-1]) {
		pid, err := strconv.Atoi(field)
		require.NoError(t, err)
		pids = append(pids, pid)
	}
	return pids
}

func awaitGone(t testing.TB, pids ...int) {
	t.Helper()
	for _, pid := range pids {
		hubtest.Eventually(t, "the process is gone", func() bool {
			status, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
			return syscall.Kill(pid, 0) != nil || strings.Contains(string(status), ") Z ") // a container may never reap it
		})
	}
}

func awaitLog(t testing.TB, process *hubtest.Process, pattern string) []string {
	t.Helper()
	return process.Await(t, regexp.MustCompile(pattern))
}

func stop(t testing.TB, process *hubtest.Process) {
	t.Helper()
	require.NoError(t, syscall.Kill(process.PID(), syscall.SIGTERM))
	process.Wait(t).Succeeded()
}

func (b *bot) ask(t testing.TB, text string) hubtest.Message {
	t.Helper()
	return b.asker.Send(t, b.room, "@"+b.Name+" "+text)
}

// said returns the bot's messages in its room.
func (b *bot) said(t testing.TB) []hubtest.Message {
	t.Helper()
	return slices.DeleteFunc(b.hub.Admin.History(t, b.room), func(m hubtest.Message) bool { return m.AuthorAgentID != b.ID })
}

func (b *bot) readSeq(t testing.TB) int {
	t.Helper()
	members := hubtest.Read[[]hubtest.Member](b.hub.Admin.Get(t, b.room.Path("/members")), http.StatusOK)
	return members[slices.IndexFunc(members, func(m hubtest.Member) bool { return m.AgentID == b.ID })].ReadSeq
}

func (b *bot) awaitRead(t testing.TB, question hubtest.Message) {
	t.Helper()
	hubtest.Eventually(t, "the question is marked read", func() bool { return b.readSeq(t) >= question.Seq })
}

// answerTo waits until a question is dealt with, and returns its one reply.
func (b *bot) answerTo(t testing.TB, question hubtest.Message) hubtest.Message {
	t.Helper()
	b.awaitRead(t, question)
	replies := slices.DeleteFunc(b.said(t), func(m hubtest.Message) bool { return m.ReplyTo != question.ID })
	require.Len(t, replies, 1)
	return replies[0]
}
