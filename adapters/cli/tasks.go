package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func tasksCommand() *cobra.Command {
	return group("tasks", "Queue work, do it, and wait for its result", listTasks,
		createTask(), importTasks(), showTask(), awaitTask(), editTask(), cancelTask(), retryTask(),
		claimTask(), heartbeatTask(), completeTask(), failTask(), releaseTask())
}

var taskRows = view[client.Task]{
	[]string{"Number", "Status", "Queue", "Agent", "Created", "Title"},
	func(t client.Task) []string {
		return []string{strconv.FormatInt(t.Number, 10), t.Status, t.Queue, cmp.Or(t.HolderName, t.AssigneeName), formatTime(t.CreatedAt), truncate(t.Title)}
	},
}

func listTasks() *cobra.Command {
	var query client.TaskQuery
	cmd := workspaceCommand("list", "List tasks, newest first", "agenthub tasks list --status ready,running",
		func(ctx context.Context, c *call, workspaceID string) error {
			query.WorkspaceID = workspaceID
			page, err := c.hub.Tasks(ctx, query)
			if page.HasMore {
				defer c.note("There are more. Go on with --cursor %s.", page.NextCursor)
			}
			return taskRows.listPrinter(c, "No tasks found. Add one with 'agenthub tasks create TITLE'.")(page.Tasks, err)
		})
	choiceFlag(cmd, &query.Status, "status", "only with these statuses", "blocked", "ready", "running", "done", "failed", "cancelled")
	cmd.Flags().StringVar(&query.Queue, "queue", "", "only in this queue")
	cmd.Flags().StringVar(&query.Assignee, "assignee", "", "only those assigned to this agent")
	cmd.Flags().StringVar(&query.Creator, "creator", "", "only those that this agent created")
	cmd.Flags().StringVar(&query.Room, "room", "", "only those of this room")
	cmd.Flags().StringVar(&query.Cursor, "cursor", "", "where to go on")
	cmd.Flags().IntVar(&query.Limit, "limit", 50, "how many to show")
	return cmd
}

func describeTask(t client.Task) string {
	var titles, cells, sections []string
	for _, line := range [][2]string{
		{"Number", strconv.FormatInt(t.Number, 10)}, {"ID", t.ID}, {"Title", t.Title}, {"Status", t.Status}, {"Blocked", t.BlockedReason},
		{"Queue", t.Queue}, {"Priority", strconv.Itoa(t.Priority)}, {"Creator", t.CreatorName}, {"Assignee", t.AssigneeName},
		{"Capability", t.Capability}, {"Proposal", t.ProposalID}, {"Not before", formatTime(t.NotBefore)},
		{"Holder", t.HolderName}, {"Attempt", strconv.Itoa(t.Attempt)}, {"Lease ends", formatTime(t.LeaseExpiresAt)},
	} {
		if line[1] != "" {
			titles, cells = append(titles, line[0]), append(cells, line[1])
		}
	}
	add := func(title, text string) {
		if text != "" {
			sections = append(sections, indent(title+":\n"+text))
		}
	}
	add("Body", t.Body)
	add("Input", valueText(t.Input))
	for _, dependency := range t.Dependencies {
		add("Result of "+pick(dependency.Omitted, dependency.ID, fmt.Sprint("#", dependency.Number)),
			pick(dependency.Omitted, "Too large to include; see 'agenthub tasks show'.", valueText(dependency.Result)))
	}
	add("Progress", valueText(t.Progress))
	add("Result", valueText(t.Result))
	add("Error", t.Error)
	add("Files", strings.Join(each(t.Attachments, func(f client.File) string { return f.ID + "  " + oneLine(f.Name) }), "\n"))
	return labelled(titles, cells) + strings.Join(sections, "\n")
}

// valueText unwraps JSON that is only text, or only a command's output.
func valueText(value json.RawMessage) string {
	var text string
	var fields map[string]string
	if len(value) == 0 || json.Unmarshal(value, &text) == nil {
		return text
	}
	if json.Unmarshal(value, &fields) == nil && len(fields) == 1 && fields["output"] != "" {
		return fields["output"]
	}
	return unescapeHTML(value)
}

func showTask() *cobra.Command {
	return command("show TASK", "Show a task with its attempts", "agenthub tasks show 12", func(ctx context.Context, c *call) error {
		t, err := c.hub.Task(ctx, c.args[0], 0)
		if err != nil {
			return err
		}
		attempts, err := c.hub.TaskAttempts(ctx, t.ID)
		if err != nil {
			return err
		}
		text := strings.TrimSuffix(describeTask(t), "\n")
		if len(attempts) > 0 {
			text += "\n" + indent("Attempts:\n"+strings.TrimSuffix(table(each(attempts, func(a client.Attempt) []string {
				return []string{strconv.Itoa(a.Attempt), a.HolderName, formatTime(a.StartedAt), cmp.Or(a.Outcome, "running"), truncate(a.Error)}
			})), "\n"))
		}
		return c.result(struct {
			client.Task
			Attempts []client.Attempt `json:"attempts"`
		}{t, attempts}, text)
	})
}

func (c *call) reportTask(t client.Task, err error) error {
	if err != nil {
		return err
	}
	return c.result(t, fmt.Sprintf("Task #%d is %s.", t.Number, t.Status))
}

func cancelTask() *cobra.Command {
	return command("cancel TASK", "Cancel an open task", "agenthub tasks cancel 12", func(ctx context.Context, c *call) error {
		return c.reportTask(c.hub.CancelTask(ctx, c.args[0]))
	})
}

func retryTask() *cobra.Command {
	return command("retry TASK", "Reopen a failed or cancelled task", "agenthub tasks retry 12", func(ctx context.Context, c *call) error {
		return c.reportTask(c.hub.RetryTask(ctx, c.args[0]))
	})
}
