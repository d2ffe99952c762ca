package hubtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

// Node prepares a script for Run or Spawn, with extra NAME=value variables.
// A script under test/ can import the packages of test/package.json.
func Node(t testing.TB, script string, variables ...string) *exec.Cmd {
	t.Helper()
	node := need.Program(t, "node", "install Node.js 20 or later")
	if _, err := os.Stat(filepath.Join(apidoc.ModuleRoot(), "test", "node_modules")); err != nil {
		need.Missing(t, "test/node_modules", "run `npm ci` in test/")
	}
	return scriptCommand(node, script, variables)
}

// Python is Node for a script that may import socketio, requests and websocket.
func Python(t testing.TB, script string, variables ...string) *exec.Cmd {
	t.Helper()
	if python() == "" {
		need.Missing(t, "python3-socketio", "apt-get install python3-socketio python3-requests python3-websocket")
	}
	return scriptCommand(python(), script, append(variables, "PYTHONUNBUFFERED=1", "PYTHONDONTWRITEBYTECODE=1"))
}

// PythonWithMCP is Node for a script that imports the MCP SDK, which Debian does not package.
func PythonWithMCP(t testing.TB, script string, variables ...string) *exec.Cmd {
	t.Helper()
	interpreter := filepath.Join(apidoc.ModuleRoot(), "test", ".conda", "bin", "python")
	if _, err := os.Stat(interpreter); err != nil {
		need.Missing(t, "the Python MCP SDK", "micromamba create -p ./test/.conda -c conda-forge mcp=1.28")
	}
	return scriptCommand(interpreter, script, variables)
}

// ClientPython returns a Python that has the dependencies of the Python client, pytest and a build backend.
func ClientPython(t testing.TB) string {
	t.Helper()
	interpreter := filepath.Join(apidoc.ModuleRoot(), "test", ".python", "bin", "python")
	if _, err := os.Stat(interpreter); err != nil {
		need.Missing(t, "test/.python", "micromamba create -p ./test/.python -c conda-forge python=3.10 httpx websockets pytest hatchling pip")
	}
	return interpreter
}

// TypeScriptClient returns the folder of the TypeScript client, with its tools installed.
func TypeScriptClient(t testing.TB) string {
	t.Helper()
	need.Program(t, "npm", "install Node.js 20 or later")
	folder := filepath.Join(apidoc.ModuleRoot(), "adapters", "client", "typescript")
	if _, err := os.Stat(filepath.Join(folder, "node_modules")); err != nil {
		need.Missing(t, "the TypeScript compiler", "run `npm ci` in adapters/client/typescript/")
	}
	return folder
}

// Debian's packages install for the system's Python, which may not be the first on PATH.
var python = sync.OnceValue(func() string {
	for _, candidate := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(candidate, "-c", "import socketio, requests, websocket").Run() == nil {
			return candidate
		}
	}
	return ""
})

func scriptCommand(interpreter, script string, variables []string) *exec.Cmd {
	cmd := child.Command(syscall.SIGKILL, interpreter, script)
	cmd.Env = append(os.Environ(), variables...)
	return cmd
}
