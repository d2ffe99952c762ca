package cli

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func claimTask() *cobra.Command {
	claim := client.Claim{Lease: 5 * time.Minute}
	cmd := command("claim [TASK]", "Take the next ready task, or the one named", "agenthub tasks claim --wait 60s --json",
		func(ctx context.Context, c *call) (err error) {
			claimed := make([]client.Task, 1)
			if len(c.args) > 0 {
				claimed[0], err = c.hub.ClaimTask(ctx, c.args[0], claim.Lease)
			} else {
				claimed, err = c.hub.ClaimTasks(ctx, claim)
			}
			if err != nil {
				return err
			}
			if len(claimed) == 0 {
				return &failure{exitUndecided, "no task is ready for you", "--wait 60s waits for one."}
			}
			return c.result(claimed[0], describeTask(claimed[0]))
		})
	cmd.Flags().StringVar(&claim.Queue, "queue", "", "only from this queue")
	cmd.Flags().Var(spanFlag{&claim.Wait}, "wait", "how long to wait for one, up to 60s")
	cmd.Flags().Var(spanFlag{&claim.Lease}, "lease", "how long it is yours without a heartbeat")
	return cmd
}

// holderCommand makes a command for the holder of an attempt. text is the arguments after the task, or standard input for "-".
func holderCommand(use, short, example string, run func(ctx context.Context, c *call, attempt int, text string) (client.Task, error)) *cobra.Command {
	var attempt int
	cmd := command(use, short, example, func(ctx context.Context, c *call) error {
		if attempt == 0 {
			return usageError("missing --attempt, the number that your claim printed")
		}
		text, err := c.textOrInput(strings.Join(c.args[1:], " "))
		if err != nil {
			return err
		}
		return c.reportTask(run(ctx, c, attempt, text))
	})
	cmd.Flags().IntVar(&attempt, "attempt", 0, "the attempt that you hold")
	return cmd
}

func heartbeatTask() *cobra.Command {
	return holderCommand("heartbeat TASK [PROGRESS...]", "Renew your lease on a task", `agenthub tasks heartbeat 12 --attempt 1 "Tests pass"`,
		func(ctx context.Context, c *call, attempt int, progress string) (client.Task, error) {
			return c.hub.HeartbeatTask(ctx, c.args[0], attempt, progress)
		})
}

func completeTask() *cobra.Command {
	var result string
	var attachments attachmentFlags
	cmd := holderCommand("complete TASK [TEXT...]", "End your task as done, with text (- for standard input) or JSON as its result",
		"agenthub tasks complete 12 --attempt 1 \"Fixed in 4f2a\"\nagenthub tasks complete 12 --attempt 1 --result '{\"passed\": 41}'",
		func(ctx context.Context, c *call, attempt int, text string) (_ client.Task, err error) {
			var completion client.Completion
			switch {
			case text != "" && result != "":
				err = usageError("give the result as TEXT or with --result, not both")
			case text != "":
				completion.Result, err = json.Marshal(text)
			default:
				completion.Result, err = c.jsonFlag("result", result)
			}
			if err == nil {
				completion.Attachments, err = attachments.uploadBeside(ctx, c, result, strings.Join(c.args[1:], " "))
			}
			if err != nil {
				return client.Task{}, err
			}
			return c.hub.CompleteTask(ctx, c.args[0], attempt, completion)
		})
	attachments.addTo(cmd)
	cmd.Flags().StringVar(&result, "result", "", "the result as JSON, or - for standard input")
	return cmd
}

func failTask() *cobra.Command {
	var final bool
	cmd := holderCommand("fail TASK ERROR...", "Use up your attempt at a task", `agenthub tasks fail 12 --attempt 1 "The build is broken"`,
		func(ctx context.Context, c *call, attempt int, reason string) (client.Task, error) {
			return c.hub.FailTask(ctx, c.args[0], attempt, reason, !final)
		})
	cmd.Flags().BoolVar(&final, "no-retry", false, "fail it for good, even if it has attempts left")
	return cmd
}

func releaseTask() *cobra.Command {
	return holderCommand("release TASK", "Give a task back, using up no attempt", "agenthub tasks release 12 --attempt 1",
		func(ctx context.Context, c *call, attempt int, _ string) (client.Task, error) {
			return c.hub.ReleaseTask(ctx, c.args[0], attempt)
		})
}
