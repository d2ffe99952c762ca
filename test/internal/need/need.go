// Package need decides what becomes of a test whose tool is not installed.
package need

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
)

// Missing ends a test that cannot run without tool. It skips, saying how to get
// the tool; under CI=true it fails, so that CI never passes by doing less.
func Missing(t testing.TB, tool, howToGet string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing, and CI=true skips nothing: %s", tool, howToGet)
	}
	// `go test` shows a skip only with -v, so `make test` collects them in a file.
	if report, err := os.OpenFile(os.Getenv("TEST_MISSING_TOOLS"), os.O_WRONLY|os.O_APPEND, 0); err == nil {
		defer report.Close()
		_, _ = fmt.Fprintf(report, "Tests were skipped because %s is missing: %s\n", tool, howToGet)
	}
	t.Skipf("%s is missing: %s", tool, howToGet)
}

// Program returns the path of a program on PATH, or ends the test as Missing does.
func Program(t testing.TB, name, howToGet string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name, howToGet)
	}
	return path
}
