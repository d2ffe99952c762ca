package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

const defaultTaskTimeout = 24 * time.Hour

// taskFlags are what create and edit both set.
type taskFlags struct {
	body, input, queue, assignee, capability string
	priority, maxAttempts                    int
	notBefore                                time.Time
}

func (f *taskFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.body, "body", "", "what the worker needs to know, or - for standard input")
	flags.StringVar(&f.input, "input", "", "JSON for the worker, or - for standard input")
	flags.StringVar(&f.queue, "queue", "default", "the queue")
	flags.StringVar(&f.assignee, "assignee", "", "the only agent that may claim it")
	flags.StringVar(&f.capability, "capability", "", "what an agent needs to claim it, such as code:review")
	flags.IntVar(&f.priority, "priority", 2, "from 0, which goes first, to 4")
	flags.IntVar(&f.maxAttempts, "max-attempts", 3, "how often it may fail")
	flags.Var(timeFlag{into: &f.notBefore}, "not-before", "the earliest start: a time, or a span from now such as 90m")
	_ = cmd.RegisterFlagCompletionFunc("assignee", completeNames("AGENT"))
}

// read returns the body and the input, one of which may come from standard input.
func (f *taskFlags) read(c *call) (body string, input json.RawMessage, err error) {
	if f.body == "-" && f.input == "-" {
		return "", nil, usageError("only one of --body and --input can be standard input")
	}
	if body, err = c.textOrInput(f.body); err != nil {
		return "", nil, err
	}
	input, err = c.jsonFlag("input", f.input)
	return body, input, err
}

func (c *call) textOrInput(text string) (string, error) {
	if text == "-" {
		return c.readText("-")
	}
	return text, nil
}

func (c *call) jsonFlag(name, text string) (json.RawMessage, error) {
	text, err := c.textOrInput(text)
	if err != nil || text == "" {
		return nil, err
	}
	if !json.Valid([]byte(text)) {
		return nil, usageError("--" + name + ` must be JSON, like {"branch": "main"}`)
	}
	return json.RawMessage(text), nil
}

// uploadBeside is upload for a command whose other values may want standard input too.
func (a *attachmentFlags) uploadBeside(ctx context.Context, c *call, others ...string) ([]string, error) {
	if slices.Contains(a.paths, "-") && slices.Contains(others, "-") {
		return nil, usageError("standard input can be a file or text, not both")
	}
	return a.upload(ctx, c)
}

func createTask() *cobra.Command {
	var flags taskFlags
	var draft client.NewTask
	var attachments attachmentFlags
	var wait bool
	timeout := defaultTaskTimeout
	cmd := workspaceCommand("create TITLE...", "Add a task and print its number, or with --wait its result",
		"agenthub tasks create \"Fix the login bug\" --assignee coder\ngit diff | agenthub tasks create \"Review this\" --body - --wait",
		func(ctx context.Context, c *call, workspaceID string) (err error) {
			if flags.maxAttempts < 1 {
				return usageError("--max-attempts must be at least 1")
			}
			if draft.Body, draft.Input, err = flags.read(c); err != nil {
				return err
			}
			if draft.Attachments, err = attachments.uploadBeside(ctx, c, flags.body, flags.input); err != nil {
				return err
			}
			draft.WorkspaceID, draft.Title, draft.Queue = workspaceID, strings.Join(c.args, " "), flags.queue
			draft.Assignee, draft.Capability, draft.Priority = flags.assignee, flags.capability, &flags.priority
			draft.MaxAttempts, draft.NotBefore = flags.maxAttempts, client.Time{Time: flags.notBefore}
			t, err := c.hub.CreateTask(ctx, draft)
			if err != nil {
				return err
			}
			c.note("Task #%d is %s.", t.Number, strings.TrimSuffix(t.Status+": "+t.BlockedReason, ": "))
			if wait {
				return c.printOutcome(ctx, t.ID, timeout)
			}
			return c.result(t, strconv.FormatInt(t.Number, 10))
		})
	flags.addTo(cmd)
	attachments.addTo(cmd)
	cmd.Flags().StringSliceVar(&draft.DependsOn, "depends-on", nil, "a task that must be done first (repeatable)")
	cmd.Flags().BoolVar(&draft.NeedsApproval, "needs-approval", false, "hold it until an admin approves it")
	cmd.Flags().StringVar(&draft.Room, "room", "", "show it only in this room, and post its outcome there")
	cmd.Flags().StringVar(&draft.Key, "key", "", "a key of your own that makes running this again harmless")
	cmd.Flags().BoolVar(&wait, "wait", false, "wait for it to end, and succeed only if it is done")
	cmd.Flags().Var(spanFlag{&timeout}, "timeout", "how long --wait waits")
	_ = cmd.RegisterFlagCompletionFunc("room", completeNames("ROOM"))
	return cmd
}

func awaitTask() *cobra.Command {
	timeout := defaultTaskTimeout
	cmd := command("wait TASK", "Wait for a task to end, print its result, and succeed only if it is done", "agenthub tasks wait 12 --timeout 10m",
		func(ctx context.Context, c *call) error {
			t, err := c.hub.Task(ctx, c.args[0], 0)
			if err != nil {
				return err
			}
			return c.printOutcome(ctx, t.ID, timeout)
		})
	cmd.Flags().Var(spanFlag{&timeout}, "timeout", "how long to wait")
	return cmd
}

func (c *call) printOutcome(ctx context.Context, id string, timeout time.Duration) error {
	hub, err := c.retryingClient()
	if err != nil {
		return err
	}
	t, err := hub.Task(ctx, id, timeout)
	switch {
	case err != nil:
		return err
	case t.Status == client.TaskDone:
		return c.result(t, valueText(t.Result))
	case !t.Ended():
		return &failure{exitUndecided, fmt.Sprintf("task #%d is still %s", t.Number, t.Status), fmt.Sprintf("Go on with 'agenthub tasks wait %d'.", t.Number)}
	default:
		problem := fmt.Sprintf("task #%d %s: %s", t.Number, pick(t.Status == client.TaskFailed, "failed", "was cancelled"), t.Error)
		return &failure{exitConflict, strings.TrimSuffix(problem, ": "), fmt.Sprintf("'agenthub tasks retry %d' reopens it.", t.Number)}
	}
}

// retryingClient outlasts a restart of the hub or a rate limit. It is for long jobs, once a first call has shown that the hub is there.
func (c *call) retryingClient() (*client.Client, error) {
	auth, err := hubAuth(c.cmd)
	if err != nil {
		return nil, err
	}
	return client.New(hubURL(c.cmd), auth)
}

func editTask() *cobra.Command {
	var flags taskFlags
	var title string
	cmd := command("edit TASK", "Change a task that nobody holds", "agenthub tasks edit 12 --priority 0 --assignee \"\"",
		func(ctx context.Context, c *call) error {
			body, input, err := flags.read(c)
			if err != nil {
				return err
			}
			return c.reportTask(c.hub.UpdateTask(ctx, c.args[0], client.TaskChange{
				Title: ifGiven(c, "title", title), Body: ifGiven(c, "body", body), Input: input, Queue: ifGiven(c, "queue", flags.queue),
				Assignee: ifGiven(c, "assignee", flags.assignee), Capability: ifGiven(c, "capability", flags.capability),
				Priority: ifGiven(c, "priority", flags.priority), MaxAttempts: ifGiven(c, "max-attempts", flags.maxAttempts),
				NotBefore: ifGiven(c, "not-before", client.Time{Time: flags.notBefore}),
			}))
		})
	flags.addTo(cmd)
	cmd.Flags().StringVar(&title, "title", "", "the new title")
	return cmd
}

func ifGiven[T any](c *call, flag string, value T) *T {
	if !c.cmd.Flags().Changed(flag) {
		return nil
	}
	return &value
}
