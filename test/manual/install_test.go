package manual_test

import (
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/need"
)

// deliverWith runs a hub from an installed program, away from any checkout, and sends a message through it.
func deliverWith(t *testing.T, program string, moreCommands ...string) string {
	t.Helper()
	output := shell(t, t.TempDir(), whileServing(`"$PROGRAM" serve`, `
		export AGENTHUB_TOKEN=$("$PROGRAM" admin-token)
		"$PROGRAM" agents create reader
		"$PROGRAM" send @reader "Installed and delivered"
		AGENTHUB_TOKEN=$("$PROGRAM" tokens issue reader) "$PROGRAM" inbox --json
		curl -sfL $AGENTHUB_URL/console
`+strings.Join(moreCommands, "\n")), append(freshHub(t), "PROGRAM="+program)...)
	assert.Contains(t, output, `"body":"Installed and delivered"`)
	assert.Contains(t, output, "<html", "the console is embedded")
	return output
}

// One test, so that the second build finds the first one's packages in the cache.
func TestInstalledProgramsWork(t *testing.T) {
	t.Parallel()
	t.Run("from a release archive", func(t *testing.T) {
		need.Program(t, "make", "install make")
		dist := t.TempDir()
		shell(t, root, `make dist CLIENTS= DIST="$OUT" VERSION=v0.0.0-test PLATFORMS=`+runtime.GOOS+"/"+runtime.GOARCH+`
			cd "$OUT"
			if command -v sha256sum; then sha256sum -c SHA256SUMS; else shasum -a 256 -c SHA256SUMS; fi
			tar -xzf agenthub_*.tar.gz --strip-components=1
			./agenthub version | grep v0.0.0-test`, "OUT="+dist)
		deliverWith(t, filepath.Join(dist, "agenthub"))
	})
	t.Run("from a clone", func(t *testing.T) {
		need.Program(t, "git", "install git")
		programs := t.TempDir()
		shell(t, t.TempDir(), `git clone -q "$ORIGIN" agenthub; cd agenthub; go install .`, "ORIGIN="+root, "GOBIN="+programs)
		deliverWith(t, filepath.Join(programs, "agenthub"))
	})
}

func TestTheExampleAdapterPassesItsSuiteAndServes(t *testing.T) {
	t.Parallel()
	program := filepath.Join(t.TempDir(), "udphub")
	shell(t, filepath.Join(root, "docs", "examples", "adapter"), `go test -count=1 ./udpbus; go build -o "$PROGRAM" .`, "PROGRAM="+program)
	output := deliverWith(t, program,
		`echo "route: $(curl -sf $AGENTHUB_URL/api/v1/room-stats -H "Authorization: Bearer $AGENTHUB_TOKEN")"`,
		`echo "anonymous: $(curl -s -o /dev/null -w '%{http_code}' $AGENTHUB_URL/api/v1/room-stats)"`,
		`curl -sf $AGENTHUB_URL/mcp -H "Authorization: Bearer $AGENTHUB_TOKEN" -d '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"room_stats"}}'`)
	assert.Contains(t, output, "hints travel over UDP")
	assert.Contains(t, output, `route: {"rooms":1,"messages":1}`)
	assert.Contains(t, output, "anonymous: 401")
	assert.Contains(t, output, `"structuredContent":{"rooms":1,"messages":1}`)
}
