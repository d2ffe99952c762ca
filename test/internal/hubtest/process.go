package hubtest

import (
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Process is a running program whose output is kept.
type Process struct {
	cmd            *exec.Cmd
	stdout, stderr output
	exited         chan struct{}
}

// Result is a finished program's exit code and output.
type Result struct {
	ExitCode       int
	Stdout, Stderr string
	t              testing.TB
}

// Spawn starts a program, which is killed when the test ends.
func Spawn(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	process, err := spawn(cmd)
	require.NoError(t, err)
	t.Cleanup(process.kill)
	return process
}

// Run runs a program to its end.
func Run(t testing.TB, cmd *exec.Cmd) Result {
	t.Helper()
	result := Spawn(t, cmd).Wait(t)
	require.NoError(t, findLogError(result.Stderr))
	return result
}

func spawn(cmd *exec.Cmd) (*Process, error) {
	p := &Process{cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &p.stdout, &p.stderr, 5*time.Second
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = cmd.Wait() // the exit code tells how it went
		close(p.exited)
	}()
	return p, nil
}

// Await waits until the program has printed a match on stdout, and returns it with its groups.
func (p *Process) Await(t testing.TB, pattern *regexp.Regexp) (match []string) {
	t.Helper()
	Eventually(t, "the program prints "+pattern.String(), func() bool {
		ended := p.ended()
		match = pattern.FindStringSubmatch(p.Stdout())
		require.False(t, match == nil && ended, "%s ended without printing %s:\n%s%s", p.cmd, pattern, &p.stdout, &p.stderr)
		return match != nil
	})
	return match
}

// Wait waits for the program's end.
func (p *Process) Wait(t testing.TB) Result {
	t.Helper()
	select {
	case <-p.exited:
	case <-time.After(2 * Patience):
		t.Fatalf("%s did not end:\n%s%s", p.cmd, &p.stdout, &p.stderr)
	}
	return Result{ExitCode: p.cmd.ProcessState.ExitCode(), Stdout: p.Stdout(), Stderr: p.stderr.String(), t: t}
}

// PID is the id of the process.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Stdout is what the program has printed so far.
func (p *Process) Stdout() string { return p.stdout.String() }

func (p *Process) ended() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *Process) kill() {
	_ = p.cmd.Process.Kill() // fails only if it has ended
	<-p.exited
}

// Succeeded requires the exit code 0, and returns stdout without surrounding space.
func (r Result) Succeeded() string {
	r.t.Helper()
	require.Zero(r.t, r.ExitCode, "the program failed:\n%s%s", r.Stdout, r.Stderr)
	return strings.TrimSpace(r.Stdout)
}

// Failed requires another exit code than 0, and returns all that was printed.
func (r Result) Failed() string {
	r.t.Helper()
	require.NotZero(r.t, r.ExitCode, "the program succeeded:\n%s%s", r.Stdout, r.Stderr)
	return r.Stdout + r.Stderr
}

// output can be read while a program writes to it.
type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(data []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}
