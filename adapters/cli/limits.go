package cli

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

var limitDetails = view[client.AgentLimits]{
	[]string{"Requests a minute", "Socket events a second", "Open sockets"},
	func(l client.AgentLimits) (cells []string) {
		for _, limit := range []int{l.RequestsPerMinute, l.SocketEventsPerSecond, l.MaxSockets} {
			cells = append(cells, pick(l.Unlimited, "unlimited", pick(limit == 0, "the hub's limit", strconv.Itoa(limit))))
		}
		return cells
	},
}

func agentLimits() *cobra.Command {
	var given client.AgentLimits
	var reset bool
	numbers := func(l *client.AgentLimits) map[string]*int {
		return map[string]*int{"requests": &l.RequestsPerMinute, "socket-events": &l.SocketEventsPerSecond, "sockets": &l.MaxSockets}
	}
	cmd := command("limits AGENT", "Show, change or lift an agent's rate limits",
		"agenthub agents limits planner --requests 6000\nagenthub agents limits planner --unlimited\nagenthub agents limits planner --reset",
		func(ctx context.Context, c *call) (err error) {
			var limits client.AgentLimits
			if reset && given != limits {
				return usageError("--reset goes with no other limit")
			}
			changed := reset || given.Unlimited
			if !changed { // what is not named stays
				if limits, err = c.hub.AgentLimits(ctx, c.args[0]); err != nil {
					return err
				}
			}
			for flag, number := range numbers(&limits) {
				if c.cmd.Flags().Changed(flag) {
					if *number, changed = *numbers(&given)[flag], true; *number < 1 {
						return usageError("--" + flag + " must be at least 1; --unlimited lifts the limits, and --reset brings back the hub's")
					}
				}
			}
			if changed || c.cmd.Flags().Changed("unlimited") {
				limits.Unlimited = given.Unlimited
				limits, err = c.hub.SetAgentLimits(ctx, c.args[0], limits)
			}
			return limitDetails.itemPrinter(c)(limits, err)
		})
	cmd.Flags().IntVar(&given.RequestsPerMinute, "requests", 0, "requests a minute")
	cmd.Flags().IntVar(&given.SocketEventsPerSecond, "socket-events", 0, "events a second on one socket")
	cmd.Flags().IntVar(&given.MaxSockets, "sockets", 0, "open sockets on one node")
	cmd.Flags().BoolVar(&given.Unlimited, "unlimited", false, "lift all three limits")
	cmd.Flags().BoolVar(&reset, "reset", false, "bring back the hub's limits")
	return cmd
}
