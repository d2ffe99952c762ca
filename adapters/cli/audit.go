package cli

import (
	"context"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func auditCommand() *cobra.Command {
	return group("audit", "Query the audit log", listAuditEvents, showAuditEvent())
}

func (c *call) auditRows(ctx context.Context) view[client.AuditEvent] {
	return view[client.AuditEvent]{
		[]string{"Time", "Action", "Outcome", "About", "By", "Address", "ID"},
		func(e client.AuditEvent) []string {
			return []string{formatTime(e.Timestamp), e.Action, e.Outcome, c.agentName(ctx, e.AgentID), c.agentName(ctx, e.ActorID), e.IPAddress, e.ID}
		},
	}
}

func listAuditEvents() *cobra.Command {
	var query client.AuditQuery
	cmd := workspaceCommand("list", "List audit events, newest first", "agenthub audit list --agent planner --since 24h\nagenthub audit list --outcome failure --since 2h",
		func(ctx context.Context, c *call, workspaceID string) error {
			// Without --workspace, use the workspace of --agent, which may differ from the caller's.
			if c.cmd.Flag("workspace").Changed {
				query.WorkspaceID = workspaceID
			}
			return c.auditRows(ctx).pagePrinter(c, "No events match. Try fewer filters.")(c.hub.AuditEvents(ctx, query))
		})
	cmd.Flags().StringVar(&query.Agent, "agent", "", "only about this agent")
	cmd.Flags().StringVar(&query.Action, "action", "", "only this action, such as token.issued")
	choiceFlag(cmd, &query.Outcome, "outcome", "only with this outcome", "success", "failure")
	cmd.Flags().Var(timeFlag{into: &query.From, past: true}, "since", "from a span ago like 2h or 7d, a UTC date or a time")
	cmd.Flags().Var(timeFlag{into: &query.To, past: true, endOfDay: true}, "until", "up to a span ago, the end of a UTC date or a time")
	pagingFlags(cmd, &query.Paging)
	_ = cmd.RegisterFlagCompletionFunc("agent", completeNames("AGENT"))
	return cmd
}

func showAuditEvent() *cobra.Command {
	return command("show EVENT", "Show an audit event with its details", "agenthub audit show $EVENT", func(ctx context.Context, c *call) error {
		event, err := c.hub.AuditEvent(ctx, c.args[0])
		if err != nil {
			return err
		}
		rows := c.auditRows(ctx)
		titles, cells := rows.titles, rows.cells(event)
		titles, cells = append(titles, "User agent"), append(cells, event.UserAgent)
		for _, key := range slices.Sorted(maps.Keys(event.Metadata)) {
			titles, cells = append(titles, key), append(cells, event.Metadata[key])
		}
		return c.result(event, labelled(titles, cells))
	})
}
