// Package manual_test does what the README and the manual tell a newcomer to do, as they are written.
package manual_test

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

var root = apidoc.ModuleRoot()

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

// blocks returns a page's code blocks in one language.
func blocks(t *testing.T, page, language string) (found []string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(root, page))
	require.NoError(t, err)
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		found = append(found, match[1])
	}
	require.NotEmpty(t, found)
	return found
}

// shell runs a script that must succeed in every command, and returns all that it printed. It may take as long as a cold build does.
func shell(t *testing.T, dir, script string, variables ...string) string {
	t.Helper()
	for _, tool := range []string{"curl", "jq"} {
		need.Program(t, tool, "install "+tool)
	}
	cmd := exec.CommandContext(t.Context(), need.Program(t, "bash", "install bash"), "-euo", "pipefail", "-c", script)
	cmd.Dir, cmd.Env, cmd.WaitDelay = dir, slices.Concat(os.Environ(), []string{"CGO_ENABLED=0"}, variables), hubtest.Patience
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s\n%s", script, output)
	return string(output)
}

// freshHub returns the variables that give a script an empty hub on a free port.
func freshHub(t *testing.T) []string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	port := strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
	return []string{"PORT=" + port, "AGENTHUB_URL=http://localhost:" + port, "AGENTHUB_DATA_DIR=" + t.TempDir(), "DATABASE_URL=", "NATS_URL="}
}

// whileServing is a script that runs serve as the first terminal would, and then talk.
func whileServing(serve, talk string) string {
	return "set -m\n(\n" + serve + "\n) &\nserver=$!\nset +m\ntrap 'kill -- -$server' EXIT\n" +
		"until curl -sf $AGENTHUB_URL/readyz; do kill -0 $server; sleep 0.2; done\n" + talk
}

func TestTheReadmeDeliversAMessage(t *testing.T) {
	t.Parallel()
	hubtest.Node(t, "") // for its check that Node and the packages are there
	steps := blocks(t, "README.md", "sh")[1:]
	agent := strings.Replace(blocks(t, "docs/realtime.md", "js")[0], `"http://localhost:3000/agents"`, "`${process.env.AGENTHUB_URL}/agents`", 1) +
		`socket.on("message:new", (message) => message.seq === 2 && socket.close()); setTimeout(() => process.exit(1), 60000).unref();`
	output := shell(t, root, whileServing(steps[0], steps[1]+`cd test; AGENTHUB_TOKEN=$CODER node --input-type=module -e "$AGENT"`),
		append(freshHub(t), "AGENT="+agent)...)
	assert.Contains(t, output, "Admin token (shown once): ah_live_")
	assert.Regexp(t, `planner.*Hello, coder`, output)
	assert.Regexp(t, `(?s)\n1 Hello, coder\n.*2 Hello, planner\n`, output, "the hub's log may come between them")
}

func TestTheAPIPageRunsAsPrinted(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		output := shell(t, t.TempDir(), strings.Join(blocks(t, "docs/api.md", "sh"), ""), "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+hubtest.AdminToken)
		assert.Regexp(t, `"messages":\[\{[^\n]*"body":"Report in"`, output)
		assert.Contains(t, output, `"active":true`)
	})
}

func TestTheTestingPageRunsAsPrinted(t *testing.T) {
	t.Parallel()
	path := strings.Replace(installed(t), "=", "="+filepath.Dir(hubtest.ClientPython(t))+":", 1)
	output := shell(t, root, strings.Join(blocks(t, "docs/testing.md", "sh"), ""),
		append(freshHub(t), path, "PYTHONPATH=adapters/client/python", "TMPDIR="+t.TempDir(), "AGENTHUB_TOKEN_ALG=ES256")...)
	assert.Contains(t, output, "\ntrue\n")
}

func TestEveryLinkInTheManualLeadsSomewhere(t *testing.T) {
	link, texts := regexp.MustCompile(`\]\(([^)#:]+)(?:#([^)]+))?\)`), pages(t)
	contributing, err := os.ReadFile(filepath.Join(root, "CONTRIBUTING.md"))
	require.NoError(t, err)
	texts["CONTRIBUTING.md"] = string(contributing)
	for page, text := range texts {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			target := filepath.Join(root, filepath.Dir(page), match[1])
			_, err := os.Stat(target)
			require.NoError(t, err, "%s links to %s", page, match[1])
			if heading := match[2]; heading != "" {
				content, err := os.ReadFile(target)
				require.NoError(t, err)
				assert.Contains(t, strings.NewReplacer(" ", "-", ".", "", ",", "").Replace(strings.ToLower(string(content))), "#-"+heading+"\n", "%s links to %s", page, match[0])
			}
		}
	}
}
