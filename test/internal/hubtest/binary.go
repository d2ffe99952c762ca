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
	info, ok := debug.ReadBuildInfo()
	if !ok || !slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		return releaseBinary(t)
	}
	path, err := buildWithRace()
	require.NoError(t, err)
	return path
}

func releaseBinary(t testing.TB) string {
	t.Helper()
	path, err := buildRelease()
	require.NoError(t, err)
	return path
}

// AsReleased makes later starts use a build without the race detector, whose memory use would hide the hub's.
func (h *Hub) AsReleased(t testing.TB) {
	t.Helper()
	h.binary = releaseBinary(t)
}

// UseBinary makes later starts and commands run another program in place of the hub that this source builds.
func (h *Hub) UseBinary(path string) { h.binary = path }

var (
	buildRelease  = sync.OnceValues(func() (string, error) { return build("agenthub", "CGO_ENABLED=0") })
	buildWithRace = sync.OnceValues(func() (string, error) { return build("agenthub-race", "CGO_ENABLED=1", "-race") })
)

// build writes the binary to the same path for all test packages. `go build` skips a
// binary that is up to date, so only the first package waits for it.
func build(name, cgo string, flags ...string) (string, error) {
	root := apidoc.ModuleRoot()
	path := filepath.Join(root, "bin", "test", name)
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return "", err
	}
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return "", err
	}
	defer lock.Close()
	cmd := exec.Command("go", slices.Concat([]string{"build", "-buildvcs=false", "-o", path}, flags, []string{"."})...)
	cmd.Dir, cmd.Env = root, append(os.Environ(), cgo)
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the hub: %w\n%s", err, output)
	}
	return path, readSources(root)
}

// readSources opens the hub's folders, which tells `go test` that a cached result depends on them.
func readSources(root string) error {
	return filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{".git", "bin", "data", "test", "node_modules"}, entry.Name()) {
			return fs.SkipDir
		}
		return err
	})
}
