package bootstrap

import (
	"log/slog"

	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/console"
	"github.com/agenthub-go/agenthub/adapters/mcp"
	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/adapters/realtime"
	"github.com/agenthub-go/agenthub/adapters/rest"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/application/events"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/application/public"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

var transports = fx.Provide(
	func(s settings.Settings, base publicURL) realtime.Settings {
		return realtime.Settings{AllowedOrigins: append([]string{string(base)}, s.AllowedOrigins...), QueueBytes: int64(s.SocketMemoryMiB) << 20}
	},
	realtime.New,
	func(sockets realtime.Settings) mcp.Settings {
		return mcp.Settings{Version: version(), AllowedOrigins: sockets.AllowedOrigins}
	},
	sortModules,
	newToolServer,
	newHTTPServer,
)

type httpParts struct {
	fx.In

	Logger    *slog.Logger
	Metrics   *metrics.Metrics
	Feed      *journal.Feed
	Authority *access.Authority
	Limiter   *limit.Limiter
	Vault     ports.Vault
	Store     ports.Storage

	Agents *agents.Service
	Tokens *tokens.Service
	Audit  *auditlog.Service
	Rooms  *rooms.Service

	Workspaces *workspaces.Service

	PublicGate *access.PublicGate
	Public     *public.Service
	Events     *events.Service

	Modules modules
	Sockets *realtime.Server
	Tools   *mcp.Server
}

func newToolServer(
	s mcp.Settings, authority *access.Authority, a *agents.Service, r *rooms.Service, all modules, logger *slog.Logger,
) (*mcp.Server, error) {
	server := mcp.New(s, authority, a, r, nil, logger)
	return server, server.Add(all...)
}

func newHTTPServer(s settings.Settings, base publicURL, sockets realtime.Settings, p httpParts) (*rest.Server, error) {
	server := rest.New(
		rest.Settings{PublicURL: string(base), TrustedProxies: s.TrustedProxies, AllowedOrigins: sockets.AllowedOrigins, MetricsToken: s.MetricsToken, Dev: s.Dev},
		rest.Services{
			Logger: p.Logger, Metrics: p.Metrics, Feed: p.Feed, Authority: p.Authority, Limiter: p.Limiter, Space: p.Store.Space,
			Agents: p.Agents, Tokens: p.Tokens, Audit: p.Audit, Rooms: p.Rooms, Workspaces: p.Workspaces,
			PublicGate: p.PublicGate, Public: p.Public, Events: p.Events,
			Sockets: p.Sockets, Tools: p.Tools, Console: newConsole(base, p),
		},
	)
	return server, server.Add(p.Modules...)
}

func newConsole(base publicURL, p httpParts) *console.Server {
	server := console.New(
		console.Settings{PublicURL: string(base), OpenAPI: rest.OpenAPI()},
		console.Services{
			Logger: p.Logger, Authority: p.Authority, Vault: p.Vault,
			Agents: p.Agents, Tokens: p.Tokens, Audit: p.Audit, Rooms: p.Rooms, Workspaces: p.Workspaces,
		},
	)
	server.Add(p.Modules...)
	return server
}
