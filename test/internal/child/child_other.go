//go:build !linux

package child

import (
	"errors"
	"os/exec"
	"syscall"
)

func tiedToParent(syscall.Signal) *syscall.SysProcAttr { return nil }

// RunAs makes the command fail: only on Linux can the tests run as root.
func RunAs(cmd *exec.Cmd, _, _ int) {
	cmd.Err = errors.New("run the tests as a user other than root")
}
