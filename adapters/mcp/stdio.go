package mcp

import (
	"context"
	"time"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
)

const (
	listTimeout = 3 * time.Second
	listRetry   = 2 * time.Second
)

// ServeStdio offers a hub's tools on standard input and output until the input ends. Each call is
// one request to the hub's /mcp, so the client's session outlives a restart or a kill switch.
func ServeStdio(ctx context.Context, hubURL, token, version string) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	hub := newRemote(hubURL, token)
	offer, err := hub.offer(ctx, version)
	if err != nil {
		offer = basicOffer()
	}
	server := newProtocolServer(version, offer.instructions, err != nil)
	hub.forward(server, offer.tools)
	if err != nil {
		go hub.forwardOnceReachable(ctx, server, version)
	}
	return server.Run(ctx, &sdk.StdioTransport{})
}

// offer is what a hub tells its MCP clients. It depends on the hub's version and modules.
type offer struct {
	instructions string
	tools        []*sdk.Tool
}

// basicOffer is what every hub has. It serves until the hub can be asked.
func basicOffer() offer {
	basic := newCatalog(tools{})
	basic.addProposals(nil)
	return offer{instructions: basic.instructions, tools: wire.List(basic.tools, describe)}
}

func (r remote) offer(ctx context.Context, version string) (offer, error) {
	ctx, cancel := context.WithTimeout(ctx, listTimeout)
	defer cancel()
	greeting, err := request[sdk.InitializeResult](ctx, r, "initialize", sdk.InitializeParams{
		ProtocolVersion: "2025-06-18", Capabilities: &sdk.ClientCapabilities{}, ClientInfo: &sdk.Implementation{Name: "agenthub-mcp", Version: version},
	})
	if err != nil {
		return offer{}, err
	}
	list, err := request[sdk.ListToolsResult](ctx, r, "tools/list", sdk.ListToolsParams{})
	if err != nil {
		return offer{}, err
	}
	return offer{instructions: greeting.Instructions, tools: list.Tools}, nil
}

// forward adds tools whose calls go to the hub. The SDK tells a connected client that the list has changed.
func (r remote) forward(server *sdk.Server, list []*sdk.Tool) {
	for _, t := range list {
		server.AddTool(r.local.extend(t, func(ctx context.Context, call *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
			return r.call(ctx, t, call.Params.Arguments), nil
		}))
	}
}

func (r remote) forwardOnceReachable(ctx context.Context, server *sdk.Server, version string) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(listRetry):
		}
		if offer, err := r.offer(ctx, version); err == nil {
			r.forward(server, offer.tools)
			return
		}
	}
}
