// Package rest is the hub's HTTP server, on echo. It turns requests into calls of
// the use cases, and hands sockets and other protocols to their own adapters.
package rest

import (
	"context"
	"log/slog"
	"net/http"
	"net/netip"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/oauth"
	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/application/events"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/application/public"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/application/webhooks"
	"github.com/agenthub-go/agenthub/application/workspaces"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Server.
type Settings struct {
	// PublicURL is the OAuth issuer and the base of every link. It has no trailing slash.
	PublicURL      string
	TrustedProxies []netip.Prefix
	// AllowedOrigins are the browser origins that may call besides the hub's own; "*" is any.
	AllowedOrigins []string
	// MetricsToken, if set, guards /metrics.
	MetricsToken string
	// Dev lets a local request without a credential act as the admin.
	Dev bool
}

// Services is what a Server calls.
type Services struct {
	Logger    *slog.Logger
	Metrics   *metrics.Metrics
	Feed      *journal.Feed
	Authority *access.Authority
	Limiter   *limit.Limiter
	// Space is optional.
	Space ports.Space

	Agents *agents.Service
	Tokens *tokens.Service
	Audit  *auditlog.Service
	Rooms  *rooms.Service

	Workspaces *workspaces.Service

	PublicGate *access.PublicGate
	Public     *public.Service
	Events     *events.Service

	// Proposals and Webhooks are optional. Setting one is the same as giving its module to Server.Add.
	Proposals *proposals.Service
	Webhooks  *webhooks.Service

	// Sockets serves /agents and /socket.io/.
	Sockets http.Handler
	// Tools serves /mcp.
	Tools ToolServer
	// Console serves /console.
	Console ConsoleServer
}

// Server is the http.Handler of the whole hub.
type Server struct {
	// prefix is the path of the public URL.
	prefix   string
	settings Settings
	use      Services
	echo     *echo.Echo
	gate     httpauth.Gate
	oauth    *oauth.Server

	// draining ends when requests should stop waiting.
	draining context.Context
	drain    context.CancelFunc
}

// New returns a server with the core routes. Add gives it those of modules.
func New(settings Settings, services Services) *Server {
	s := &Server{settings: settings, use: services, echo: echo.New()}
	s.gate = httpauth.New(access.NewGate(services.Authority, services.Limiter), services.Authority)
	s.draining, s.drain = context.WithCancel(context.Background())
	s.echo.IPExtractor = ipExtractor(settings.TrustedProxies)
	s.echo.HTTPErrorHandler = s.writeError
	s.echo.Pre(middleware.RemoveTrailingSlash())
	s.echo.Use(s.observe, recoverPanics, s.allowOrigins, s.checkPath)

	s.serviceRoutes()
	s.socketRoutes()
	s.mcpRoutes()
	s.consoleRoutes()

	s.agentRoutes()
	s.apiTokenRoutes()
	s.credentialRoutes()
	s.keyRoutes()
	s.oauth = oauth.Register(s.echo, oauth.Services{Issuer: settings.PublicURL, Gate: s.gate, Authority: services.Authority, Feed: services.Feed, Tokens: services.Tokens})
	s.auditRoutes()

	s.roomRoutes()
	s.messageRoutes()
	s.directoryRoutes()

	s.workspaceRoutes()
	s.registryRoutes()
	s.killSwitchRoutes()

	s.publicRoutes()
	s.addServiceModules()
	s.usePathPrefix()
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r = s.withoutConsolePrefix(r)
	s.echo.ServeHTTP(w, headAsGet(r))
}

// Drain makes long polls and streams answer now, so that a shutdown does not wait for them.
func (s *Server) Drain() { s.drain() }
