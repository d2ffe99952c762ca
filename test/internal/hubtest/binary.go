package hubtest

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"
	"testing"

	"github.com/gofrs/flock"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
)

// Binary returns the path of the hub, built with the race detector if the tests are.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	require.NoError(t, err)
	return path
}

// build links to one place for all test packages: `go build` leaves a binary
// that is up to date alone, so only the first of them pays.
var build = sync.OnceValues(func() (string, error) {
	root := apidoc.ModuleRoot()
	path, args := filepath.Join(root, "bin", "test", "agenthub"), []string{"build", "-buildvcs=false"}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		path, args = path+"-race", append(args, "-race")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return "", err
	}
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return "", err
	}
	defer lock.Close()
	cmd := exec.Command("go", append(args, "-o", path, ".")...)
	cmd.Dir = root
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the hub: %w\n%s", err, output)
	}
	return path, readSources(root)
})

// readSources opens the hub's folders, which tells `go test` that a cached result depends on them.
func readSources(root string) error {
	return filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{".git", "bin", "data", "test", "node_modules"}, entry.Name()) {
			return fs.SkipDir
		}
		return err
	})
}
