// Package child starts helper processes that do not outlive the test binary,
// even when a panic or a timeout skips its cleanups.
package child

import (
	"os/exec"
	"syscall"
)

// Command is exec.Command for a process that gets the given signal when this
// one ends, on systems that can arrange it.
func Command(onOrphaned syscall.Signal, name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.SysProcAttr = tiedToParent(onOrphaned)
	return cmd
}
