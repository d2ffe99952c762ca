//go:build unix

package process

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"golang.org/x/sys/unix"
)

// watchdogScript ends its own process group when its input closes, as it does when this program dies.
// The kernel's parent-death signal would reach only the command itself, and only on Linux.
const watchdogScript = `trap '' HUP INT QUIT TERM; read -r _; kill -s TERM 0; sleep 1; kill -s KILL 0`

// group is led by the watchdog. That starts first, so the command is never unwatched,
// and is reaped last, so the group's id cannot pass to another process while it is in use.
type group struct {
	watchdog *exec.Cmd
	// input must stay referenced: the collector would close it.
	input    io.Closer
	terminal *os.File
}

func start(cmd *exec.Cmd) (*group, error) {
	g := &group{watchdog: exec.Command("/bin/sh", "-c", watchdogScript)}
	g.watchdog.Env, g.watchdog.SysProcAttr = []string{"PATH=/usr/bin:/bin:" + os.Getenv("PATH")}, &syscall.SysProcAttr{Setpgid: true}
	var err error
	if g.input, err = g.watchdog.StdinPipe(); err == nil {
		err = g.watchdog.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("start the shell that watches over the command: %w", err)
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.watchdog.Process.Pid}
	if file, ok := cmd.Stdin.(*os.File); ok && HasTerminal(file) {
		g.terminal = file
		cmd.SysProcAttr.Foreground, cmd.SysProcAttr.Ctty = true, int(g.terminal.Fd())
		// The command inherits this. Were Ctrl-Z to stop it, the user's shell would not notice.
		signal.Ignore(syscall.SIGTSTP)
	}
	if err := cmd.Start(); err != nil {
		g.end()
		return nil, err
	}
	return g, nil
}

// HasTerminal reports whether file is a terminal that this program may read, as a background job may not.
func HasTerminal(file *os.File) bool {
	owner, err := unix.IoctlGetInt(int(file.Fd()), unix.TIOCGPGRP)
	return err == nil && owner == syscall.Getpgrp()
}

func (g *group) askToEnd() { _ = syscall.Kill(-g.watchdog.Process.Pid, syscall.SIGTERM) }

func (g *group) end() {
	_ = syscall.Kill(-g.watchdog.Process.Pid, syscall.SIGKILL)
	_ = g.watchdog.Wait()
	if g.terminal != nil {
		signal.Ignore(syscall.SIGTTOU) // which stops a background process that takes the terminal
		_ = unix.IoctlSetPointerInt(int(g.terminal.Fd()), unix.TIOCSPGRP, syscall.Getpgrp())
	}
}
