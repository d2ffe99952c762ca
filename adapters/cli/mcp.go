package cli

import (
	"context"
	"crypto/tls"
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
			// Exit on a wrong token or address, because MCP clients show a failed start. Continue after a temporary error.
			if err := checkHub(ctx, c.hub); isTemporary(err) {
				fmt.Fprintln(c.cmd.ErrOrStderr(), "agenthub: starting anyway:", explain(c.cmd, err))
			} else if err != nil {
				return err
			}
			token := hubToken()
			if workloadAuth(c.cmd) != nil {
				issued, err := c.hub.Delegate(ctx, client.Delegation{ActorName: "mcp"})
				if token = issued.Token; err != nil {
					return err
				}
			}
			return mcp.ServeStdio(ctx, hubURL(c.cmd), token, version)
		})
}

func checkHub(ctx context.Context, hub *client.Client) error {
	ctx, cancel := context.WithTimeout(ctx, 2*retryFor)
	defer cancel()
	_, err := hub.Me(ctx)
	return err
}

func isTemporary(err error) bool {
	if hubError, ok := errors.AsType[*client.Error](err); ok {
		return hubError.Code == client.CodeAgentKilled || hubError.Status == http.StatusTooManyRequests || hubError.Status >= http.StatusInternalServerError
	}
	_, unreachable := errors.AsType[*url.Error](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return unreachable && !untrusted
}
