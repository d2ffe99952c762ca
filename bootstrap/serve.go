package bootstrap

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strconv"
	"time"

	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/realtime"
	"github.com/agenthub-go/agenthub/adapters/rest"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/application/events"
	"github.com/agenthub-go/agenthub/bootstrap/internal/certificate"
	"github.com/agenthub-go/agenthub/bootstrap/internal/intake"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

// drainTimeout is how long a shutdown waits for clients before it cuts them off.
const drainTimeout = 15 * time.Second

// Hooks stop in reverse, so HTTP drains first, then the jobs end, and the database closes last.
var serving = fx.Options(
	fx.Supply(asServer, greeter(greet)),
	fx.Provide(listen, newTLSConfig, func(s settings.Settings, l net.Listener) publicURL {
		return newPublicURL(s, l.Addr().(*net.TCPAddr).Port)
	}),
	transports,
	fx.Invoke(warnOfMistakes),
	fx.Invoke(func(ports.Storage) {}), // a second server should hear about the database before the port
	fx.Invoke(startUseCases),
	fx.Invoke(func(lifecycle fx.Lifecycle, log *auditlog.Service) { background(lifecycle, log.Run) }),
	fx.Invoke(func(lifecycle fx.Lifecycle, e *events.Service) { background(lifecycle, e.Run) }),
	fx.Invoke(startModules),
	fx.Invoke(sharePresence),
	fx.Invoke(serveHTTP),
)

// publicURL is the OAuth issuer and the base of every link.
type publicURL string

func newPublicURL(s settings.Settings, port int) publicURL {
	return publicURL(cmp.Or(s.PublicURL, s.Scheme()+"://localhost:"+strconv.Itoa(port)))
}

func listen(s settings.Settings) (net.Listener, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(s.Host, strconv.Itoa(s.Port)))
	if err != nil {
		return nil, fmt.Errorf("cannot listen on AGENTHUB_HOST and PORT: %w", err)
	}
	return listener, nil
}

// newTLSConfig returns nil for plain HTTP.
func newTLSConfig(s settings.Settings, logger *slog.Logger) (config *tls.Config, err error) {
	if s.TLSCert != "" {
		config, err = certificate.ServerConfig(s.TLSCert, s.TLSKey, logger)
	}
	return config, err
}

func serveHTTP(
	lifecycle fx.Lifecycle, s settings.Settings, listener net.Listener, handler *rest.Server, sockets *realtime.Server,
	registry *agents.Service, logger *slog.Logger, greet greeter, encryption *tls.Config,
) {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      90 * time.Second, // outlasts a long poll; streams extend their own deadline
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    256 << 10, // room for a resume or a cursor over thousands of rooms
		ErrorLog:          slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}
	listener = intake.Guard(server, listener)
	if encryption != nil {
		listener = tls.NewListener(listener, encryption)
	}
	start := func(ctx context.Context) error {
		// Last of all, so that nothing can fail between making the token and showing it.
		token, err := registry.EnsureAdmin(ctx, s.AdminToken)
		if err != nil {
			return err
		}
		go func() {
			if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
				logger.Error("the HTTP server stopped", "error", err)
			}
		}()
		greet(s, s.Scheme()+"://"+listener.Addr().String(), token)
		return nil
	}
	stop := func(ctx context.Context) {
		ctx, cancel := context.WithTimeout(ctx, drainTimeout)
		defer cancel()
		handler.Drain()
		// Sockets go first, since long-polling ones need the HTTP server to fetch their last messages.
		if err := errors.Join(sockets.Shutdown(ctx), server.Shutdown(ctx)); err != nil {
			logger.Warn("some clients were cut off at shutdown", "error", errors.Join(err, server.Close()))
		}
	}
	lifecycle.Append(fx.StartStopHook(start, stop))
}

// greeter is told that the hub listens, and the admin's token if this start made the admin.
type greeter func(s settings.Settings, address, newToken string)

func greet(s settings.Settings, address, newToken string) {
	greeting := "AgentHub is listening on " + address + "\n"
	if s.PublicURL != "" {
		greeting += "OAuth and MCP clients must use its public URL, " + s.PublicURL + "\n"
	} else if ip := net.ParseIP(s.Host); s.Host != "localhost" && !ip.IsLoopback() {
		greeting += "For OAuth and MCP clients on other machines, set AGENTHUB_PUBLIC_URL to the address that they use.\n"
	}
	if s.DatabaseURL != "" {
		greeting += "Its data is in PostgreSQL, at DATABASE_URL.\n"
	} else if requireDatabaseFile(s) == nil { // and not in a store that replaced SQLite
		greeting += "Its data is in SQLite, in " + databaseFile(s) + "\n"
	}
	if s.Dev {
		greeting += "Development mode: local requests without a credential act as the admin.\n"
	}
	if newToken != "" && s.AdminToken == "" {
		greeting += "\nAdmin token (shown once): " + newToken + "\n"
	}
	fmt.Print(greeting + `
Next, with the admin token in AGENTHUB_TOKEN, register an agent:
  curl ` + address + `/api/v1/agents -H "Authorization: Bearer $AGENTHUB_TOKEN" -d '{"name":"scout","displayName":"Scout"}'
If the token is lost, "agenthub admin-token" makes another.
`)
}
