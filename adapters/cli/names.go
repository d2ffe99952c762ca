package cli

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// agentName returns the name to show for an agent, or its id if the caller may
// not see the name.
func (c *call) agentName(ctx context.Context, id string) string {
	if _, ok := c.names[id]; !ok && id != "" && !c.directoryRead {
		c.directoryRead = true
		directory, _ := c.hub.Directory(ctx)
		for _, agent := range directory {
			c.names[agent.ID] = agent.Name
		}
	}
	if _, ok := c.names[id]; !ok && id != "" {
		// The directory has only the active agents of one workspace.
		agent, _ := c.hub.Agent(ctx, id)
		c.names[id] = agent.Name
	}
	return cmp.Or(c.names[id], id)
}

func (c *call) roomName(ctx context.Context, id string) string {
	if _, ok := c.names[id]; !ok {
		room, _ := c.hub.Room(ctx, id)
		c.names[id] = pick(room.Direct, "direct", room.Slug)
	}
	return cmp.Or(c.names[id], id)
}

// room turns "@agent" into the id of the direct room shared with that agent.
func (c *call) room(ctx context.Context, name string) (string, error) {
	agent, direct := strings.CutPrefix(name, "@")
	if !direct {
		return name, nil
	}
	room, err := c.hub.DirectRoom(ctx, agent)
	return room.ID, err
}

// workspace returns the id of the workspace with the given name or id, or for
// none the caller's own.
func (c *call) workspace(ctx context.Context, name string) (string, error) {
	if name == "" {
		me, err := c.hub.Me(ctx)
		if client.ErrorCode(err) == "FORBIDDEN" {
			return "", usageError("this token is not an agent's, so give its workspace's id with --workspace")
		}
		return me.WorkspaceID, err
	}
	// Only operators may list workspaces. For other callers, treat the name as an id and let the hub check it.
	workspaces, err := c.hub.Workspaces(ctx)
	if hubError, ok := errors.AsType[*client.Error](err); err != nil && (!ok || hubError.Status != http.StatusForbidden) {
		return "", err
	}
	var named []string
	for _, workspace := range workspaces {
		if workspace.ID == name {
			return name, nil
		}
		if strings.EqualFold(workspace.Name, name) {
			named = append(named, workspace.ID)
		}
	}
	switch len(named) {
	case 0:
		return name, nil
	case 1:
		return named[0], nil
	default:
		return "", &failure{exitUsage, "several workspaces are named " + name, "Use one of their ids: " + strings.Join(named, ", ")}
	}
}

// workspaceCommand makes a command that acts within the workspace given by
// --workspace, or else the caller's own.
func workspaceCommand(use, short, example string, run func(ctx context.Context, c *call, workspaceID string) error) *cobra.Command {
	var name string
	cmd := command(use, short, example, func(ctx context.Context, c *call) error {
		// An empty value often comes from an unset shell variable. It must not select the caller's own workspace.
		if name == "" && c.cmd.Flag("workspace").Changed {
			return usageError("--workspace is empty")
		}
		workspaceID, err := c.workspace(ctx, name)
		if err != nil {
			return err
		}
		return run(ctx, c, workspaceID)
	})
	cmd.Flags().StringVarP(&name, "workspace", "w", "", "the workspace's name or id (default your own)")
	_ = cmd.RegisterFlagCompletionFunc("workspace", completeNames("WORKSPACE"))
	return cmd
}

// agentOrSelf returns the agent named by the first argument, or else the caller.
func (c *call) agentOrSelf(ctx context.Context) (string, error) {
	if len(c.args) > 0 {
		return c.args[0], nil
	}
	me, err := c.hub.Me(ctx)
	return me.Name, err
}
