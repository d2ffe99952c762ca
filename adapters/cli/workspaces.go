package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

var (
	workspaceRows = view[client.Workspace]{
		[]string{"Name", "ID", "Status", "Tier", "Parent", "URL"},
		func(w client.Workspace) []string {
			return []string{w.Name, w.ID, w.Status, fmt.Sprint(w.Tier), w.ParentID, w.URL}
		},
	}
	workspaceSecret = view[client.Workspace]{
		[]string{"Name", "ID", "Registration token"},
		func(w client.Workspace) []string { return []string{w.Name, w.ID, w.RegistrationToken} },
	}
	workspaceTokenRows = view[client.WorkspaceToken]{
		[]string{"ID", "Prefix", "Created", "Last used"},
		func(t client.WorkspaceToken) []string {
			return []string{t.ID, t.Prefix, formatTime(t.CreatedAt), formatTime(t.LastUsedAt)}
		},
	}
)

func workspacesCommand() *cobra.Command {
	return group("workspaces", "List, create and delete workspaces and their tokens", listWorkspaces,
		createWorkspace(), showWorkspace(), deleteWorkspace(),
		group("tokens", "List, issue and revoke workspace tokens", listWorkspaceTokens, issueWorkspaceToken(), revokeWorkspaceToken()))
}

func listWorkspaces() *cobra.Command {
	return command("list", "List workspaces", "agenthub workspaces list", func(ctx context.Context, c *call) error {
		return workspaceRows.listPrinter(c, "No workspaces found.")(c.hub.Workspaces(ctx))
	})
}

func createWorkspace() *cobra.Command {
	var parent string
	var tier int
	cmd := command("create NAME", "Create a workspace", "agenthub workspaces create research", func(ctx context.Context, c *call) (err error) {
		workspace := client.NewWorkspace{Name: c.args[0], Tier: &tier}
		if c.cmd.Flag("parent").Changed {
			if parent == "" {
				return usageError("--parent is empty")
			}
			if workspace.ParentID, err = c.workspace(ctx, parent); err != nil {
				return err
			}
		}
		created, err := c.hub.CreateWorkspace(ctx, workspace)
		if err == nil {
			c.note(shownOnce)
		}
		return workspaceSecret.itemPrinter(c)(created, err)
	})
	cmd.Flags().StringVar(&parent, "parent", "", "the name or id of its parent")
	cmd.Flags().IntVar(&tier, "tier", 1, "its tier")
	_ = cmd.RegisterFlagCompletionFunc("parent", completeNames("WORKSPACE"))
	return cmd
}

// onWorkspace resolves the first argument before running.
func onWorkspace(run func(ctx context.Context, c *call, workspaceID string) error) func(context.Context, *call) error {
	return func(ctx context.Context, c *call) error {
		// Elsewhere an empty name means the caller's own workspace. Here it may be an unset shell variable, so reject it.
		if c.args[0] == "" {
			return usageError("WORKSPACE is empty")
		}
		workspaceID, err := c.workspace(ctx, c.args[0])
		if err != nil {
			return err
		}
		return run(ctx, c, workspaceID)
	}
}

func showWorkspace() *cobra.Command {
	return command("show WORKSPACE", "Show a workspace", "agenthub workspaces show research",
		onWorkspace(func(ctx context.Context, c *call, workspaceID string) error {
			return workspaceRows.itemPrinter(c)(c.hub.Workspace(ctx, workspaceID))
		}))
}

func deleteWorkspace() *cobra.Command {
	cmd := command("delete WORKSPACE", "Delete a workspace, retiring its agents", "agenthub workspaces delete research",
		onWorkspace(func(ctx context.Context, c *call, workspaceID string) error {
			return c.done(c.hub.DeleteWorkspace(ctx, workspaceID), "Deleted %s.", c.args[0])
		}))
	return requireConfirmation(cmd, "Delete %s and decommission all its agents?")
}

func listWorkspaceTokens() *cobra.Command {
	return workspaceCommand("list", "List a workspace's live tokens", "agenthub workspaces tokens list -w research",
		func(ctx context.Context, c *call, workspaceID string) error {
			show := workspaceTokenRows.listPrinter(c, "No tokens yet. Issue one with 'agenthub workspaces tokens issue'.")
			return show(c.hub.WorkspaceTokens(ctx, workspaceID))
		})
}

func issueWorkspaceToken() *cobra.Command {
	return workspaceCommand("issue", "Issue a workspace token, and print it alone", "agenthub workspaces tokens issue -w research",
		func(ctx context.Context, c *call, workspaceID string) error {
			token, err := c.hub.IssueWorkspaceToken(ctx, workspaceID)
			if err != nil {
				return err
			}
			c.note(shownOnce)
			return c.result(token, token.Secret)
		})
}

func revokeWorkspaceToken() *cobra.Command {
	return workspaceCommand("revoke ID", "Revoke a workspace token", "agenthub workspaces tokens revoke $ID -w research",
		func(ctx context.Context, c *call, workspaceID string) error {
			return c.done(c.hub.RevokeWorkspaceToken(ctx, workspaceID, c.args[0]), "Revoked %s.", c.args[0])
		})
}
