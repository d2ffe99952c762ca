package cli

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/mcp"
)

func mcpCommand(version string) *cobra.Command {
	return command("mcp", "Offer the hub's tools to an MCP client, over standard input and output",
		"AGENTHUB_URL=http://localhost:3000 AGENTHUB_TOKEN=ah_live_... agenthub mcp",
		func(ctx context.Context, c *call) error {
			// A wrong token or address stops the start, where clients show it. What may pass does not.
			if err := checkHub(ctx, c.hub); mayPass(err) {
				fmt.Fprintln(c.cmd.ErrOrStderr(), "agenthub: starting anyway:", explain(c.cmd, err))
			} else if err != nil {
				return err
			}
			return mcp.ServeStdio(ctx, hubURL(c.cmd), hubToken(), version)
		})
}

func checkHub(ctx context.Context, hub *client.Client) error {
	ctx, cancel := context.WithTimeout(ctx, 2*patience)
	defer cancel()
	_, err := hub.Me(ctx)
	return err
}

func mayPass(err error) bool {
	if refusal, ok := errors.AsType[*client.Error](err); ok {
		return refusal.Code == client.CodeAgentKilled || refusal.Status == http.StatusTooManyRequests || refusal.Status >= http.StatusInternalServerError
	}
	_, unreachable := errors.AsType[*url.Error](err)
	return unreachable
}
