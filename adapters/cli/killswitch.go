package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// The verbs are stop and resume because "on" could mean the switch or the agents.
func killSwitchCommand() *cobra.Command {
	status := func() *cobra.Command { return switchCommand("status", "Show whether agents are stopped", nil) }
	return group("kill-switch", "Stop all agents at once, or let them resume", status,
		switchCommand("stop", "Refuse everything from non-admins, within a second", new(false)),
		switchCommand("resume", "Let agents work again", new(true)))
}

// switchCommand sets the switch, or reads it if no value is given.
func switchCommand(verb, short string, enabled *bool) *cobra.Command {
	var all bool
	cmd := workspaceCommand(verb, short, "agenthub kill-switch "+verb+"\nagenthub kill-switch "+verb+" --all",
		func(ctx context.Context, c *call, workspaceID string) error {
			switch {
			case all && c.cmd.Flag("workspace").Changed:
				return usageError("give --all or --workspace, not both")
			case all && enabled == nil:
				return c.reportSwitch(c.hub.HubKillSwitch(ctx))
			case all:
				return c.reportSwitch(c.hub.SetHubKillSwitch(ctx, *enabled))
			}
			defer c.warnIfHubStopped(ctx)
			if enabled == nil {
				return c.reportSwitch(c.hub.KillSwitch(ctx, workspaceID))
			}
			return c.reportSwitch(c.hub.SetKillSwitch(ctx, workspaceID, *enabled))
		})
	cmd.Flags().BoolVar(&all, "all", false, "the switch of the whole hub (operators only)")
	return cmd
}

func (c *call) reportSwitch(state client.KillSwitch, err error) error {
	if err != nil {
		return err
	}
	scope := pick(state.WorkspaceID == "", "The whole hub", "The workspace "+state.WorkspaceID)
	return c.result(state, scope+pick(state.Enabled, " is running.", " is stopped, since "+formatTime(state.UpdatedAt)+"."))
}

// warnIfHubStopped tells an operator that the switch of the whole hub still stops this workspace.
func (c *call) warnIfHubStopped(ctx context.Context) {
	if state, err := c.hub.HubKillSwitch(ctx); err == nil && !state.Enabled {
		c.note("The whole hub is stopped. Lift that with 'agenthub kill-switch resume --all'.")
	}
}
