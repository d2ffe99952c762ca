package pgtest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"
	"time"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
)

var errNoPrograms = errors.New("no server programs are installed, and downloading them failed")

// programsDir finds the folder that holds initdb and postgres.
var programsDir = sync.OnceValues(func() (string, error) {
	if initdb, err := exec.LookPath("initdb"); err == nil {
		initdb, err = filepath.EvalSymlinks(initdb)
		return filepath.Dir(initdb), err
	}
	// Distributions keep the server programs off PATH.
	for _, pattern := range []string{"/usr/lib/postgresql/*", "/usr/pgsql-*", "/opt/homebrew/opt/postgresql*"} {
		if found, _ := filepath.Glob(pattern + "/bin/initdb"); len(found) > 0 {
			return filepath.Dir(found[len(found)-1]), nil
		}
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	defer cancel()
	// The lease on the download cache lasts as long as this process.
	request := embedded.BinaryRequest{Version: embedded.V17, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH}
	installation, err := embedded.DownloadProvider{}.Acquire(ctx, request)
	if err != nil {
		return "", fmt.Errorf("%w: %w", errNoPrograms, err)
	}
	return filepath.Join(installation.Dir, "bin"), nil
})

type account struct{ uid, gid int }

// serverAccount returns the user to run the server as, or nil for the current
// one. PostgreSQL refuses to run as root.
func serverAccount() (*account, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	found, err := user.Lookup("postgres")
	if err != nil {
		found, err = user.Lookup("nobody")
	}
	if err != nil {
		return nil, err
	}
	uid, uidErr := strconv.Atoi(found.Uid)
	gid, gidErr := strconv.Atoi(found.Gid)
	return &account{uid, gid}, errors.Join(uidErr, gidErr)
}
