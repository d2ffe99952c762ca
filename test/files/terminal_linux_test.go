package files_test

import (
	"fmt"
	"io"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// atTerminal runs a command whose output is a pseudo-terminal, and returns what that shows.
func (s shell) atTerminal(args ...string) string {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(s.t, err)
	defer screen.Close()
	require.NoError(s.t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	require.NoError(s.t, err)
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(s.t, err)
	cmd := s.command(args...)
	cmd.Stdout, cmd.Stderr = terminal, terminal
	require.NoError(s.t, cmd.Start())
	require.NoError(s.t, terminal.Close())
	shown, _ := io.ReadAll(screen) // ends with an error when the command has gone
	require.NoError(s.t, cmd.Wait(), string(shown))
	return string(shown)
}

func TestATerminalGetsAProgressBarAndNoEscapes(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	sh, f := newShell(t, hub, ada.Token), upload(t, ada.Client, "log", "a\x1b[2Jb\n")
	const bar = `\[#{24}\] 7 B of 7 B\r\x1b\[K`
	assert.Regexp(t, bar+`Saved log`, sh.atTerminal("files", "get", f.ID))
	assert.Regexp(t, bar+`Sent #1`, sh.atTerminal("send", hub.NewRoom(t, ada).Slug, "--file", "log"))
	assert.Equal(t, "ab\r\n", sh.atTerminal("files", "get", f.ID, "-o", "-"))
	assert.Empty(t, sh.run("", "files", "get", f.ID, "--force").Stderr)
}
