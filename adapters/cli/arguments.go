package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// placeholders returns a command's arguments as its usage line has them:
// REQUIRED, [OPTIONAL] or REPEATED....
func placeholders(cmd *cobra.Command) (all []string, repeats bool) {
	return strings.Fields(cmd.Use)[1:], strings.Contains(cmd.Use, "...")
}

func checkArguments(cmd *cobra.Command, args []string) error {
	all, repeats := placeholders(cmd)
	var problem string
	switch {
	case len(args) < len(all) && !strings.HasPrefix(all[len(args)], "["):
		problem = "missing " + strings.Trim(all[len(args)], ".")
	case len(args) <= len(all) || repeats:
		return nil
	case cmd.HasSubCommands():
		problem = fmt.Sprintf("unknown command %q", args[0])
		if similar := cmd.SuggestionsFor(args[0]); len(similar) > 0 {
			problem += fmt.Sprintf("; did you mean %q?", similar[0])
		}
	default:
		problem = "too many arguments; quote text that has spaces"
	}
	return explain(cmd, usageError(problem))
}

// completeArgument asks the hub for the names that fit the next placeholder.
func completeArgument(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	all, repeats := placeholders(cmd)
	if len(all) == 0 || len(args) >= len(all) && !repeats {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return completeNames(strings.Trim(all[min(len(args), len(all)-1)], "[.]"))(cmd, args, typed)
}

func completeNames(placeholder string) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		c, err := connect(cmd, args)
		if err != nil {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		// A completion has nowhere to show an error.
		var names []string
		switch ctx := cmd.Context(); placeholder {
		case "AGENT":
			agents, _ := c.allAgents(ctx, client.AgentQuery{})
			directory, _ := c.hub.Directory(ctx)
			names = append(each(agents, func(agent client.Agent) string { return agent.Name }),
				each(directory, func(agent client.DirectoryEntry) string { return agent.Name })...)
		case "ROOM":
			rooms, _ := c.hub.Rooms(ctx, "")
			names = each(rooms, func(room client.Room) string { return room.Slug })
		case "WORKSPACE":
			workspaces, _ := c.hub.Workspaces(ctx)
			names = each(workspaces, func(workspace client.Workspace) string { return oneLine(workspace.Name) })
		}
		names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, typed) })
		slices.Sort(names)
		return slices.Compact(names), cobra.ShellCompDirectiveNoFileComp
	}
}

// choiceFlag adds a flag whose values the shell can complete. The hub checks them.
func choiceFlag(cmd *cobra.Command, into *string, name, usage string, choices ...string) {
	cmd.Flags().StringVar(into, name, "", usage+": "+strings.Join(choices, ", "))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func each[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
