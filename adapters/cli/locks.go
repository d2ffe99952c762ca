package cli

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/domain/lock"
)

func locksCommand() *cobra.Command {
	return group("locks", "List, take and release locks, and check files against them", listLocks,
		checkLocks(), acquireLock(), renewLock(), releaseLock())
}

func listLocks() *cobra.Command {
	var query client.LockQuery
	cmd := workspaceCommand("list", "List the locks that are held", "agenthub locks list --path src/main.go",
		func(ctx context.Context, c *call, workspaceID string) error {
			query.WorkspaceID = workspaceID
			rows := view[client.Lock]{
				[]string{"ID", "Holder", "Namespace", "Mode", "Expires", "Paths", "Reason"},
				func(l client.Lock) []string {
					return []string{
						l.ID, l.HolderName, l.Namespace, pick(l.Shared, "shared", "exclusive"), formatTime(l.ExpiresAt),
						truncate(strings.Join(l.Paths, " ")), truncate(l.Reason),
					}
				},
			}
			return rows.listPrinter(c, "No locks found.")(c.hub.Locks(ctx, query))
		})
	cmd.Flags().StringVar(&query.Path, "path", "", "only those that overlap this path or glob")
	cmd.Flags().StringVar(&query.Namespace, "namespace", "", "only in this namespace")
	cmd.Flags().StringVar(&query.Holder, "holder", "", "only those of this agent")
	return cmd
}

func acquireLock() *cobra.Command {
	wanted := client.NewLock{TTL: lock.DefaultTTL}
	cmd := command("acquire PATH...", "Take a lock and print its id", "LOCK=$(agenthub locks acquire src/auth --reason \"Fixing the login\")",
		func(ctx context.Context, c *call) error {
			wanted.Paths = c.args
			held, err := c.hub.AcquireLock(ctx, wanted)
			if err != nil {
				return err
			}
			c.note("It is yours until %s.", formatTime(held.ExpiresAt))
			return c.result(held, held.ID)
		})
	cmd.ValidArgsFunction = nil // The shell completes file names.
	lockFlags(cmd, &wanted)
	return cmd
}

func renewLock() *cobra.Command {
	var ttl time.Duration
	cmd := command("renew LOCK", "Make your lock last from now", "agenthub locks renew $LOCK", func(ctx context.Context, c *call) error {
		held, err := c.hub.RenewLock(ctx, c.args[0], ttl)
		if err != nil {
			return err
		}
		return c.result(held, "It is yours until "+formatTime(held.ExpiresAt)+".")
	})
	cmd.Flags().Var(spanFlag{&ttl}, "ttl", "how long it lasts (default as long as before)")
	return cmd
}

func releaseLock() *cobra.Command {
	return command("release LOCK", "Release your lock, or as an admin anyone's", "agenthub locks release $LOCK", func(ctx context.Context, c *call) error {
		return c.done(c.hub.ReleaseLock(ctx, c.args[0]), "The lock is released.")
	})
}

func checkLocks() *cobra.Command {
	var staged bool
	var namespace string
	cmd := command("check [FILE...]", "Fail if another agent holds one of the files", "agenthub locks check --staged\nagenthub locks check src/main.go",
		func(ctx context.Context, c *call) error {
			files := c.args
			if staged {
				found, err := stagedFiles(ctx)
				if err != nil {
					return err
				}
				files = append(files, found...)
			} else if len(files) == 0 {
				return usageError("name some files, or give --staged")
			}
			return c.checkFiles(ctx, namespace, files)
		})
	cmd.ValidArgsFunction = nil // The shell completes file names.
	cmd.Flags().BoolVar(&staged, "staged", false, "check the files that git would commit, as a pre-commit hook does")
	cmd.Flags().StringVar(&namespace, "namespace", lock.DefaultNamespace, "the repository's namespace")
	return cmd
}

// stagedFiles names files from the repository's root, and both ends of a rename.
func stagedFiles(ctx context.Context) ([]string, error) {
	listing, err := exec.CommandContext(ctx, "git", "diff-index", "--cached", "--name-only", "--no-renames", "-z", "HEAD", "--").Output()
	if _, failed := errors.AsType[*exec.ExitError](err); failed { // before the first commit, everything in the index is new
		listing, err = exec.CommandContext(ctx, "git", "ls-files", "--full-name", "-z", "--", ":/").Output()
	}
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		return nil, usageError("git cannot list the staged files: " + string(failed.Stderr))
	}
	return strings.FieldsFunc(string(listing), func(char rune) bool { return char == 0 }), err
}

func (c *call) checkFiles(ctx context.Context, namespace string, files []string) error {
	me, err := c.hub.Me(ctx)
	if err != nil {
		return err
	}
	locks, err := c.hub.Locks(ctx, client.LockQuery{Namespace: namespace})
	if err != nil {
		return err
	}
	taken := map[string]bool{}
	for _, held := range locks {
		if held.HolderID == me.ID {
			continue
		}
		for _, file := range lock.Covered(held.Paths, files) {
			taken[file] = true
			line := fmt.Sprintf("%s is locked by %s until %s: %s", file, held.HolderName, formatTime(held.ExpiresAt), held.Reason)
			fmt.Fprintln(c.stderr, oneLine(strings.TrimSuffix(line, ": ")))
		}
	}
	if len(taken) > 0 {
		return &failure{exitConflict, fmt.Sprintf("other agents hold %d of the files", len(taken)), "Wait for their locks to end, or ask them to release those."}
	}
	if c.json {
		return c.done(nil, "")
	}
	return nil
}
