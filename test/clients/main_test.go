// Package clients_test runs one set of scenarios on the Go, Python and TypeScript clients, against real hubs.
// The latter two are the packages that `make dist` builds, installed outside the checkout.
package clients_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

var (
	root = apidoc.ModuleRoot()
	// project is a user's folder, with the packages installed.
	project string
)

func TestMain(m *testing.M) {
	if role := os.Getenv("ROLE"); role != "" {
		os.Exit(runGoAgent(role))
	}
	var err error
	if project, err = os.MkdirTemp("", "agenthub-clients"); err != nil {
		panic(err)
	}
	code := hubtest.Main(m)
	_ = os.RemoveAll(project)
	os.Exit(code)
}

// The environment borrows the client's dependencies, and npm gets ws as a file, so that no registry is needed.
var (
	installWheel = installer(`make -C "$ROOT" dist-wheel DIST="$PWD"
		"$ROOT/test/.python/bin/python" -m venv --without-pip --system-site-packages venv
		venv/bin/python -m pip install --no-index agenthub_client-*.whl`)
	installTarball = installer(`make -C "$ROOT" dist-npm DIST="$PWD"
		echo '{"type": "module"}' > package.json
		tar -czf ws.tgz -C "$ROOT/adapters/client/typescript/node_modules" ws
		npm install --offline --no-audit --no-fund ./agenthub-client-*.tgz ./ws.tgz`)
)

func installer(script string) func(t *testing.T) {
	install := sync.OnceValue(func() error {
		cmd := exec.Command("sh", "-ec", script)
		cmd.Dir, cmd.Env = project, append(os.Environ(), "ROOT="+root)
		if output, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w\n%s", err, output)
		}
		return nil
	})
	return func(t *testing.T) {
		t.Helper()
		need.Program(t, "make", "install make")
		require.NoError(t, install())
	}
}

func python(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	hubtest.ClientPython(t)
	installWheel(t)
	return inProject(filepath.Join(project, "venv", "bin", "python"), append([]string{"-u"}, args...)...)
}

func node(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	hubtest.TypeScriptClient(t)
	installTarball(t)
	return inProject("node", args...)
}

func inProject(program string, args ...string) *exec.Cmd {
	cmd := child.Command(syscall.SIGKILL, program, args...)
	cmd.Dir, cmd.Env = project, os.Environ()
	return cmd
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(root, path))
	require.NoError(t, err)
	return string(content)
}

// place writes a script into the project, since Node finds packages from the script's own folder.
func place(t *testing.T, name, script string) string {
	t.Helper()
	folder, err := os.MkdirTemp(project, "script") //nolint:usetesting // It must be in the project.
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(script), 0o600))
	return filepath.Join(folder, name)
}

func copied(t *testing.T, path string) string {
	t.Helper()
	return place(t, filepath.Base(path), read(t, path))
}
