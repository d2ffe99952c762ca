package pgtest

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/child"
)

// Server is a PostgreSQL server on loopback that the tests started.
type Server struct {
	programs string
	dataDir  string
	account  *account
	port     int
	settings []string
	process  *os.Process
	exited   chan struct{}
}

// Private starts a server for this test alone, so that the test may crash it.
// Unlike the shared server it syncs to disk, which makes it fit for benchmarks.
func Private(t testing.TB) *Server {
	t.Helper()
	server, err := newServer()
	requireServer(t, err)
	t.Cleanup(server.remove)
	return server
}

// URL locates the server's one database, which starts empty.
func (s *Server) URL() string {
	return fmt.Sprintf("postgres://postgres@127.0.0.1:%d/postgres?sslmode=disable", s.port)
}

// Crash ends every server process at once, with no checkpoint.
func (s *Server) Crash() {
	_ = s.process.Signal(syscall.SIGQUIT)
	<-s.exited
}

// Restart brings a crashed server back on the same port and waits for its recovery.
func (s *Server) Restart(t testing.TB) {
	t.Helper()
	require.NoError(t, s.start())
}

func newServer(settings ...string) (_ *Server, err error) {
	s := &Server{settings: settings}
	if s.programs, err = programsDir(); err != nil {
		return nil, err
	}
	if s.account, err = serverAccount(); err != nil {
		return nil, err
	}
	if s.dataDir, err = os.MkdirTemp("", "agenthub-postgres-"); err != nil {
		return nil, err
	}
	if err = s.initialize(); err != nil {
		s.remove()
		return nil, err
	}
	return s, nil
}

func (s *Server) initialize() error {
	if s.account != nil {
		if err := os.Chown(s.dataDir, s.account.uid, s.account.gid); err != nil {
			return err
		}
	}
	initdb := s.command("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
	if output, err := initdb.CombinedOutput(); err != nil {
		return fmt.Errorf("initdb: %w\n%s", err, output)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	s.port = listener.Addr().(*net.TCPAddr).Port
	if err := listener.Close(); err != nil {
		return err
	}
	return s.start()
}

func (s *Server) start() error {
	cmd := s.command("postgres", "-h", "127.0.0.1", "-p", strconv.Itoa(s.port), "-k", "", "-N", "400")
	for _, setting := range s.settings {
		cmd.Args = append(cmd.Args, "-c", setting)
	}
	var log bytes.Buffer
	cmd.Stderr = &log
	if err := cmd.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	s.process, s.exited = cmd.Process, exited
	go func() {
		_ = cmd.Wait()
		close(exited)
	}()
	deadline := time.After(time.Minute)
	for Execute(s.URL(), "SELECT 1") != nil {
		select {
		case <-exited:
			return fmt.Errorf("postgres did not start:\n%s", &log)
		case <-deadline:
			s.Crash()
		case <-time.After(20 * time.Millisecond):
		}
	}
	return nil
}

func (s *Server) command(program string, args ...string) *exec.Cmd {
	cmd := child.Command(syscall.SIGQUIT, filepath.Join(s.programs, program), append(args, "-D", s.dataDir)...)
	cmd.Dir = s.dataDir
	if s.account != nil {
		child.RunAs(cmd, s.account.uid, s.account.gid)
	}
	return cmd
}

func (s *Server) remove() {
	if s.process != nil {
		s.Crash()
	}
	_ = os.RemoveAll(s.dataDir)
}
