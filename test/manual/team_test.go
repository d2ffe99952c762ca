package manual_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

func TestTheReadmesTeamAnswersWhatIsTyped(t *testing.T) {
	t.Parallel()
	need.Program(t, "python3", "install Python 3")
	// Python gives the command a terminal, and types the request once it is asked to.
	const person = `
import os, pty, sys
pid, terminal = pty.fork()
if pid == 0:
    os.execvp("sh", ["sh", "-c", "exec " + os.environ["COMMAND"]])
seen = b""
for awaited, typed in ((b"Type here", os.environ["REQUEST"]), (b"Task 3,", "\x03"), (b"until it exits", "")):
    try:
        while awaited not in seen and (more := os.read(terminal, 4096)):
            seen += more
    except OSError:
        break
    os.write(terminal, typed.encode())
sys.stdout.buffer.write(seen)`
	output := shell(t, root, `timeout 600 python3 -c "$PERSON"`, "PERSON="+person, "COMMAND="+blocks(t, "README.md", "sh")[0],
		"REQUEST="+blocks(t, "README.md", "text")[0], "PORT=0", "XDG_STATE_HOME="+t.TempDir(), "AGENTHUB_URL=", "DATABASE_URL=", "NATS_URL=")
	assert.Regexp(t, `Console: http://localhost:\d+/console/link\?code=[\w-]+`, output)
	assert.Contains(t, output, "planner: I am a script, and split that into 3 tasks")
	assert.Regexp(t, `write the parser: worker-\d pretended to do it, holding the lock on src/parser.txt`, output)
	assert.Regexp(t, `update the manual: worker-\d pretended`, output)
}

func TestTheRunnerPageRunsAsPrinted(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	script := `agenthub() { "$PROGRAM" "$@"; }` + "\nset -m\n" + blocks(t, "docs/runner.md", "sh")[0] + "kill -- -$(jobs -p)"
	output := shell(t, t.TempDir(), script, "PROGRAM="+hubtest.Binary(t), "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+hubtest.AdminToken)
	assert.Contains(t, output, strings.ToUpper("@shouter hello"))
}
