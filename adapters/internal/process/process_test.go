//go:build unix

package process_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/internal/process"
)

// stubborn ignores SIGTERM, and so does the child that it leaves.
const stubborn = `trap '' TERM; sleep 300 & echo started; wait`

func TestMain(m *testing.M) {
	if os.Getenv("BE_THE_PARENT") != "" {
		cmd := exec.Command("sh", "-c", stubborn)
		cmd.Stdout = os.Stdout
		_ = process.Run(context.Background(), cmd)
		return
	}
	os.Exit(m.Run())
}

// watch gives cmd a pipe as its output. The pipe reaches its end only when every process that inherited it is gone.
func watch(t *testing.T, cmd *exec.Cmd) (awaitStart, awaitAllGone func()) {
	t.Helper()
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, reader.SetReadDeadline(time.Now().Add(time.Minute)))
	cmd.Stdout = writer
	lines := bufio.NewReader(reader)
	return func() {
			_, err := lines.ReadString('\n')
			require.NoError(t, err)
		}, func() {
			require.NoError(t, writer.Close())
			_, err := io.ReadAll(lines)
			require.NoError(t, err, "a process is left")
		}
}

func TestCancellingEndsTheWholeGroup(t *testing.T) {
	t.Parallel()
	cmd := exec.Command("sh", "-c", stubborn)
	awaitStart, awaitAllGone := watch(t, cmd)
	ctx, cancel := context.WithCancelCause(t.Context())
	result, cause := make(chan error), errors.New("the lease is lost")
	go func() { result <- process.Run(ctx, cmd) }()
	awaitStart()
	cancel(cause)
	require.ErrorIs(t, <-result, cause)
	awaitAllGone()
}

func TestTheParentsDeathEndsTheWholeGroup(t *testing.T) {
	t.Parallel()
	parent := exec.Command(os.Args[0])
	parent.Env = append(os.Environ(), "BE_THE_PARENT=1")
	awaitStart, awaitAllGone := watch(t, parent)
	require.NoError(t, parent.Start())
	awaitStart()
	require.NoError(t, parent.Process.Kill())
	require.Error(t, parent.Wait())
	awaitAllGone()
}

func TestWhatTheCommandLeavesIsEnded(t *testing.T) {
	t.Parallel()
	cmd := exec.Command("sh", "-c", "sleep 300 &")
	_, awaitAllGone := watch(t, cmd)
	require.NoError(t, process.Run(t.Context(), cmd))
	awaitAllGone()
}

func TestUnreadInputAndHeldPipesDoNotBlock(t *testing.T) {
	t.Parallel()
	var stdout, stderr strings.Builder
	cmd := exec.Command("sh", "-c", "sleep 300 & echo out; echo err >&2; exit 3")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(strings.Repeat("x", 1<<20)), &stdout, &stderr
	code, exited := process.ExitCode(process.Run(t.Context(), cmd))
	assert.True(t, exited)
	assert.Equal(t, 3, code)
	assert.Equal(t, "out\n", stdout.String())
	assert.Equal(t, "err\n", stderr.String())
}

func TestAMissingProgramIsReported(t *testing.T) {
	t.Parallel()
	err := process.Run(t.Context(), exec.Command("no-such-program-anywhere"))
	require.ErrorIs(t, err, exec.ErrNotFound)
	_, exited := process.ExitCode(err)
	assert.False(t, exited)
}
