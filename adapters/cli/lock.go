package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/process"
)

func lockFlags(cmd *cobra.Command, wanted *client.NewLock) {
	flags := cmd.Flags()
	flags.StringVar(&wanted.Namespace, "namespace", "", `keeps repositories apart (default "default")`)
	flags.BoolVar(&wanted.Shared, "shared", false, "conflict only with exclusive locks")
	flags.StringVar(&wanted.Reason, "reason", "", "shown to whoever is refused")
	flags.Var(spanFlag{&wanted.Wait}, "wait", "how long to wait for conflicting locks to end; without it, fail at once")
	flags.Var(spanFlag{&wanted.TTL}, "ttl", "how long the lock lasts without a renewal")
}

func lockCommand() *cobra.Command {
	wanted := client.NewLock{TTL: 30 * time.Second, RenewEvery: time.Second}
	cmd := command("lock PATH... -- COMMAND...", "Run a command while holding a lock, and stop it if the lock is lost",
		"agenthub lock deploy --wait 10m -- ./deploy.sh\nagenthub lock 'src/**/*.go' go.mod -- make fmt",
		func(ctx context.Context, c *call) error {
			dash := c.cmd.ArgsLenAtDash()
			if dash < 1 || dash == len(c.args) {
				return usageError("give the paths, then --, then the command. 'agenthub locks acquire' locks without a command")
			}
			wanted.Paths = c.args[:dash]
			ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
			defer stop()
			return c.runLocked(ctx, wanted, c.args[dash:])
		})
	cmd.Args, cmd.ValidArgsFunction = cobra.ArbitraryArgs, nil // The shell completes file names.
	lockFlags(cmd, &wanted)
	return cmd
}

func (c *call) runLocked(ctx context.Context, wanted client.NewLock, words []string) error {
	var outcome error
	ran := false
	err := c.hub.WithLock(ctx, wanted, func(ctx context.Context, held client.Lock) error {
		child := exec.Command(words[0], words[1:]...) //nolint:gosec // Running the user's command is the point.
		child.Stdin, child.Stdout, child.Stderr = c.cmd.InOrStdin(), c.stdout, c.stderr
		child.Env = append(os.Environ(), "AGENTHUB_LOCK_ID="+held.ID, "AGENTHUB_LOCK_FENCE="+strconv.FormatInt(held.Fence, 10))
		ran, outcome = true, process.Run(ctx, child)
		return nil
	})
	switch {
	case errors.Is(err, client.ErrLeaseLost):
		return &failure{exitConflict, "the command was stopped, because " + err.Error(), "Another agent may hold the paths now."}
	case !ran:
		return err
	case err != nil: // the command's own status matters more
		c.note("The lock could not be released, and will run out by itself: %v", err)
	}
	if code, exited := process.ExitCode(outcome); exited && code != 0 {
		return &failure{code, fmt.Sprintf("%s exited with status %d", words[0], code), "That is this program's status too."}
	}
	return outcome
}
