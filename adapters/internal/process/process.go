// Package process runs a command so that nothing it starts outlives it, or this program.
package process

import (
	"context"
	"errors"
	"os/exec"
	"time"
)

// grace is how long a command may take to end by itself once it is asked to.
const grace = time.Second

// Run is cmd.Run in a process group of the command's own (on Windows, a job). The whole group ends when the command
// exits, when ctx ends, and when this program dies, even by kill -9. Make cmd with [exec.Command], not CommandContext.
//
// If ctx ends first, Run returns its cause. A command need not read its input. If its input is this program's
// terminal, it has the terminal while it runs.
func Run(ctx context.Context, cmd *exec.Cmd) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	streams, err := connectStreams(cmd)
	defer streams.finish()
	if err != nil {
		return err
	}
	group, err := start(cmd)
	if err != nil {
		return err
	}
	defer group.end()

	var outcome error
	exited := make(chan struct{})
	go func() {
		defer close(exited)
		outcome = cmd.Wait()
	}()
	select {
	case <-exited:
		return outcome
	case <-ctx.Done():
	}
	group.askToEnd()
	select {
	case <-exited:
	case <-time.After(grace):
		// It may have left the group, which the deferred end would miss.
		_ = cmd.Process.Kill()
		<-exited
	}
	return context.Cause(ctx)
}

// ExitCode returns the status with which Run's command exited by itself, if it did.
func ExitCode(err error) (code int, exited bool) {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return exit.ExitCode(), true
	}
	return 0, err == nil
}
