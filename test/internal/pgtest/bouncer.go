package pgtest

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

// Bouncer starts PgBouncer on loopback in front of a database, with the pool_mode, and returns the URL that goes through it.
func Bouncer(t testing.TB, databaseURL, mode string) string {
	t.Helper()
	program, err := exec.LookPath("/usr/sbin/pgbouncer") // Debian's place, which is not on every PATH
	if err != nil {
		program = need.Program(t, "pgbouncer", "apt-get install pgbouncer")
	}
	address, err := url.Parse(databaseURL)
	require.NoError(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	port := listener.Addr().(*net.TCPAddr).Port
	require.NoError(t, listener.Close())

	login := "user=" + address.User.Username()
	if password, set := address.User.Password(); set {
		login += " password='" + password + "'"
	}
	// Not in t.TempDir, which the account that it runs as may not enter.
	config, err := os.CreateTemp("", "agenthub-pgbouncer-") //nolint:usetesting // see above
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.Remove(config.Name()) })
	_, err = fmt.Fprintf(config, "[databases]\n* = host=%s port=%s %s\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %d\n"+
		"unix_socket_dir =\nauth_type = any\npool_mode = %s\ndefault_pool_size = 50\nserver_round_robin = 1\n",
		address.Hostname(), cmp.Or(address.Port(), "5432"), login, port, mode)
	require.NoError(t, errors.Join(err, config.Close()))

	cmd := child.Command(syscall.SIGKILL, program, config.Name())
	account, err := serverAccount()
	require.NoError(t, err)
	if account != nil {
		require.NoError(t, os.Chown(config.Name(), account.uid, account.gid))
		child.RunAs(cmd, account.uid, account.gid)
	}
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	address.Host, address.RawQuery = fmt.Sprint("127.0.0.1:", port), "sslmode=disable&default_query_exec_mode=exec"
	require.Eventually(t, func() bool { return Execute(address.String(), "SELECT 1") == nil }, time.Minute, 20*time.Millisecond)
	address.RawQuery = "sslmode=disable"
	return address.String()
}
