package cli

import (
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func personCommand() *cobra.Command {
	var email string
	var assign, unassign []string
	cmd := command("person AGENT", "Show or change a person's e-mail address, and the agents that their clients may act as",
		"agenthub agents person ada --assign coder\nagenthub agents person ada --email ada@example.com",
		func(ctx context.Context, c *call) error {
			if c.cmd.Flags().Changed("email") {
				if _, err := c.hub.SetEmail(ctx, c.args[0], email); err != nil {
					return err
				}
			}
			for _, agent := range assign {
				if err := c.hub.AssignAgent(ctx, c.args[0], agent); err != nil {
					return err
				}
			}
			for _, agent := range unassign {
				if err := c.hub.UnassignAgent(ctx, c.args[0], agent); err != nil {
					return err
				}
			}
			return view[client.Person]{[]string{"Name", "E-mail", "Issuer", "Subject", "Agents"}, func(p client.Person) []string {
				agents := each(p.AgentIDs, func(id string) string { return c.agentName(ctx, id) })
				return []string{p.Name, p.Email, p.Issuer, p.Subject, strings.Join(agents, " ")}
			}}.itemPrinter(c)(c.hub.Person(ctx, c.args[0]))
		})
	cmd.Flags().StringVar(&email, "email", "", "the address of their next single sign-on; it unlinks their account")
	cmd.Flags().StringSliceVar(&assign, "assign", nil, "agents to add")
	cmd.Flags().StringSliceVar(&unassign, "unassign", nil, "agents to take away, with their grants")
	return cmd
}

func grantsCommand() *cobra.Command {
	return group("grants", "List and revoke the clients that logged in through the browser", listGrants,
		command("revoke AGENT GRANT", "Revoke a grant, ending its tokens", "agenthub grants revoke ada $GRANT", func(ctx context.Context, c *call) error {
			return c.done(c.hub.RevokeBrowserGrant(ctx, c.args[0], c.args[1]), "Revoked %s.", c.args[1])
		}))
}

func listGrants() *cobra.Command {
	return command("list [AGENT]", "List the grants that an agent gave or that act as it, or your own", "agenthub grants list ada",
		func(ctx context.Context, c *call) error {
			agent, err := c.agentOrSelf(ctx)
			if err != nil {
				return err
			}
			return view[client.BrowserGrant]{[]string{"ID", "Client", "Host", "Acts as", "Granted by", "Expires"}, func(g client.BrowserGrant) []string {
				return []string{g.ID, g.ClientName, g.RedirectHost, c.agentName(ctx, g.AgentID), c.agentName(ctx, g.GrantedBy), formatTime(g.ExpiresAt)}
			}}.listPrinter(c, "No client has logged in through the browser.")(c.hub.BrowserGrants(ctx, agent))
		})
}

func approvalPolicyCommand() *cobra.Command {
	var wanted client.ApprovalPolicy
	cmd := workspaceCommand("policy", "Show or change who may approve", "agenthub proposals policy --require-person",
		func(ctx context.Context, c *call, workspaceID string) (err error) {
			if workspaceID == "" {
				if workspaceID, err = c.workspace(ctx, ""); err != nil {
					return err
				}
			}
			show := view[client.ApprovalPolicy]{[]string{"Requires a person"}, func(p client.ApprovalPolicy) []string {
				return []string{strconv.FormatBool(p.RequirePerson)}
			}}.itemPrinter(c)
			if c.cmd.Flags().Changed("require-person") {
				return show(c.hub.SetApprovalPolicy(ctx, workspaceID, wanted))
			}
			return show(c.hub.ApprovalPolicy(ctx, workspaceID))
		})
	cmd.Flags().BoolVar(&wanted.RequirePerson, "require-person", false, "let only an admin who is a person approve, in the console; =false lifts that")
	return cmd
}

func consoleCommand() *cobra.Command {
	return command("console", "Print a link that signs you in to the console, once", "agenthub console", func(ctx context.Context, c *call) error {
		if hubToken() == "" {
			c.note("Only an API token gets a link that signs in. Use the browser in which you logged in.")
			link := client.ConsoleLink{URL: baseURL(c.cmd) + "/console"}
			return c.result(link, link.URL)
		}
		link, err := c.hub.CreateConsoleLink(ctx)
		if err != nil {
			return err
		}
		defer c.note("It works once, until %s.", formatTime(link.ExpiresAt))
		return c.result(link, link.URL)
	})
}
