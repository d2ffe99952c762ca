package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/domain/identity"
)

var (
	agentDetails = view[client.Agent]{
		[]string{"Name", "Display name", "ID", "Workspace", "Role", "Kind", "Status", "E-mail", "Type", "Version", "Capabilities", "Owner", "Environment", "Created"},
		func(a client.Agent) []string {
			return []string{
				a.Name, a.DisplayName, a.ID, a.WorkspaceID, a.Role, a.Kind, a.Status, a.Email, a.AgentType, a.Version,
				strings.Join(a.Capabilities, " "), a.Owner, a.DeploymentEnv, formatTime(a.CreatedAt),
			}
		},
	}
	callerDetails = view[client.Agent]{
		[]string{"Name", "ID", "Workspace", "Role", "Scopes"},
		func(a client.Agent) []string {
			return []string{a.Name, a.ID, a.WorkspaceID, a.Role, strings.Join(a.Scopes, " ")}
		},
	}
	directoryRows = view[client.DirectoryEntry]{
		[]string{"Name", "Display name", "Presence", "Activity", "Last seen", "Capabilities"},
		func(a client.DirectoryEntry) []string {
			return []string{
				a.Name, a.DisplayName, pick(a.Online, "online", "offline"), describeActivity(a), formatTime(a.LastSeenAt), strings.Join(a.Capabilities, " "),
			}
		},
	}
)

// agentRows shows the activity of the agents that are in the directory.
func agentRows(directory []client.DirectoryEntry) view[client.Agent] {
	activities := map[string]string{}
	for _, entry := range directory {
		activities[entry.ID] = describeActivity(entry)
	}
	return view[client.Agent]{
		[]string{"Name", "Display name", "Role", "Status", "ID", "Activity"},
		func(a client.Agent) []string {
			return []string{a.Name, a.DisplayName, a.Role + pick(a.Kind == "person", " (person)", ""), a.Status, a.ID, activities[a.ID]}
		},
	}
}

func describeActivity(agent client.DirectoryEntry) string {
	switch {
	case agent.Activity != nil:
		return agent.Activity.State + pick(agent.Activity.Note == "", "", ": "+agent.Activity.Note)
	case agent.Role == "admin" || agent.Kind == "person" || identity.Agent{Name: agent.Name}.BuiltIn():
		return ""
	default:
		return "no runner"
	}
}

func agentsCommand() *cobra.Command {
	return group("agents", "List, create, suspend and retire agents", listAgents,
		createAgent(), showAgent(), updateAgent(), agentLimits(), personCommand(), showDirectory(),
		setAgentStatus("suspend", "suspended", "Stop an agent's logins, tokens and sockets"),
		setAgentStatus("reactivate", "active", "Let a suspended agent work again"),
		decommissionAgent())
}

func whoamiCommand() *cobra.Command {
	return command("whoami", "Show whose token is in use, and what it may do", "agenthub whoami",
		func(ctx context.Context, c *call) error {
			return callerDetails.itemPrinter(c)(c.hub.Me(ctx))
		})
}

func (c *call) allAgents(ctx context.Context, query client.AgentQuery) ([]client.Agent, error) {
	return allPages(func(paging client.Paging) (client.Page[client.Agent], error) {
		query.Paging = paging
		return c.hub.Agents(ctx, query)
	})
}

func listAgents() *cobra.Command {
	var query client.AgentQuery
	cmd := workspaceCommand("list", "List agents, and what each is doing", "agenthub agents list --status active",
		func(ctx context.Context, c *call, workspaceID string) error {
			query.WorkspaceID = workspaceID
			agents, err := c.allAgents(ctx, query)
			if client.ErrorCode(err) == "INSUFFICIENT_SCOPE" {
				return &failure{exitDenied, err.Error(), "'agenthub agents directory' lists your colleagues without that scope."}
			}
			var directory []client.DirectoryEntry
			if err == nil && !c.json {
				directory, _ = c.hub.Directory(ctx) // the list does without, if the token may not read it
			}
			return agentRows(directory).listPrinter(c, "No agents found. Create one with 'agenthub agents create NAME'.")(agents, err)
		})
	choiceFlag(cmd, &query.Status, "status", "only with this status", "active", "suspended", "decommissioned")
	cmd.Flags().StringVar(&query.AgentType, "type", "", "only of this type")
	cmd.Flags().StringVar(&query.Owner, "owner", "", "only with this owner")
	return cmd
}

func showDirectory() *cobra.Command {
	return command("directory", "List your workspace's active agents, and who is online", "agenthub agents directory",
		func(ctx context.Context, c *call) error {
			return directoryRows.listPrinter(c, "No agents are active.")(c.hub.Directory(ctx))
		})
}

func profileFlags(cmd *cobra.Command, displayName, role *string, profile *client.Profile) {
	cmd.Flags().StringVar(displayName, "display-name", "", "the name shown to people")
	choiceFlag(cmd, role, "role", "what it may do", "agent", "admin")
	choiceFlag(cmd, &profile.AgentType, "type", "what it does",
		"screener", "classifier", "orchestrator", "extractor", "summarizer", "router", "monitor", "custom")
	cmd.Flags().StringVar(&profile.Version, "version", "", "its semantic version")
	cmd.Flags().StringSliceVar(&profile.Capabilities, "capability", nil, "what it can do, as resource:action (repeatable)")
	cmd.Flags().StringVar(&profile.Owner, "owner", "", "the team that runs it")
	choiceFlag(cmd, &profile.DeploymentEnv, "env", "where it runs", "development", "staging", "production")
}

func createAgent() *cobra.Command {
	var agent client.NewAgent
	cmd := workspaceCommand("create NAME", "Register an agent", `agenthub agents create planner --display-name "Trip planner"`,
		func(ctx context.Context, c *call, workspaceID string) error {
			agent.WorkspaceID, agent.Name, agent.DisplayName = workspaceID, c.args[0], cmp.Or(agent.DisplayName, c.args[0])
			created, err := c.hub.CreateAgent(ctx, agent)
			if err != nil {
				return err
			}
			defer c.note("Next, give it a token: agenthub tokens issue %s", pick(c.cmd.Flag("workspace").Changed, created.ID, created.Name))
			return c.result(created, "Created the agent "+created.Name+" ("+created.ID+").")
		})
	profileFlags(cmd, &agent.DisplayName, &agent.Role, &agent.Profile)
	cmd.Flags().StringVar(&agent.Kind, "kind", "", "agent, or person")
	cmd.Flags().StringVar(&agent.Email, "email", "", "its e-mail address, with which a person can use single sign-on")
	return cmd
}

func showAgent() *cobra.Command {
	return command("show AGENT", "Show an agent", "agenthub agents show planner", func(ctx context.Context, c *call) error {
		return agentDetails.itemPrinter(c)(c.hub.Agent(ctx, c.args[0]))
	})
}

func updateAgent() *cobra.Command {
	var change client.AgentChange
	cmd := command("update AGENT", "Change an agent", "agenthub agents update planner --version 1.1.0",
		func(ctx context.Context, c *call) error {
			return agentDetails.itemPrinter(c)(c.hub.UpdateAgent(ctx, c.args[0], change))
		})
	profileFlags(cmd, &change.DisplayName, &change.Role, &change.Profile)
	return cmd
}

func setAgentStatus(verb, status, short string) *cobra.Command {
	return command(verb+" AGENT", short, "agenthub agents "+verb+" planner", func(ctx context.Context, c *call) error {
		agent, err := c.hub.UpdateAgent(ctx, c.args[0], client.AgentChange{Status: status})
		if err != nil {
			return err
		}
		return c.result(agent, agent.Name+" is now "+agent.Status+".")
	})
}

func decommissionAgent() *cobra.Command {
	cmd := command("decommission AGENT", "Retire an agent for good, and revoke its credentials", "agenthub agents decommission planner",
		func(ctx context.Context, c *call) error {
			return c.done(c.hub.DecommissionAgent(ctx, c.args[0]), "Decommissioned %s.", c.args[0])
		})
	return requireConfirmation(cmd, "Decommission %s? It can never be reactivated.")
}
