// Package realtime serves the hub's socket events in two wire formats: socket.io and plain WebSocket.
package realtime

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
	"github.com/agenthub-go/agenthub/adapters/metrics"
	"github.com/agenthub-go/agenthub/adapters/socketio"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// path is both the plain socket's path and socket.io's namespace.
const path = "/agents"

// Settings configures a Server.
type Settings struct {
	// AllowedOrigins are the browser origins that may connect besides the hub's own; "*" is any.
	AllowedOrigins []string
	// QueueBytes bounds what waits to be sent, over all sockets.
	QueueBytes int64
}

// Server is the http.Handler of /agents and /socket.io/. It expects requests from package rest, which has checked their token.
type Server struct {
	settings Settings
	gate     access.Gate
	rooms    *rooms.Service
	limiter  *limit.Limiter
	metrics  *metrics.Metrics
	logger   *slog.Logger

	plain    *wsconn.Server
	socketIO *socketio.Server
}

// New returns a server without connections.
func New(
	settings Settings, authority *access.Authority, r *rooms.Service, limiter *limit.Limiter, m *metrics.Metrics, logger *slog.Logger,
) *Server {
	s := &Server{settings: settings, gate: access.NewGate(authority, limiter), rooms: r, limiter: limiter, metrics: m, logger: logger}
	budget := wsconn.NewBudget(settings.QueueBytes)
	s.plain = wsconn.NewServer(wsconn.Options{CheckOrigin: s.allowsOrigin, Refuse: refuseUpgrade, Budget: budget, Logger: logger})
	s.socketIO = socketio.NewServer(socketio.Options{AllowOrigin: s.allowsOrigin, Budget: budget, Logger: logger})
	s.socketIO.Namespace(path, s.joinSocketIO)
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == path {
		s.servePlain(w, r)
	} else {
		s.serveSocketIO(w, r)
	}
}

// Shutdown sends what is queued and closes every transport, so that clients reconnect by themselves.
func (s *Server) Shutdown(ctx context.Context) error {
	plain := make(chan error, 1)
	go func() { plain <- s.plain.Shutdown(ctx) }()
	return errors.Join(s.socketIO.Shutdown(ctx), <-plain)
}

func (s *Server) allowsOrigin(r *http.Request) bool {
	return wire.AllowsOrigin(r, s.settings.AllowedOrigins)
}

func refuseUpgrade(w http.ResponseWriter, r *http.Request, status int, reason error) {
	failure := fault.ErrValidation.Saying("This route opens a WebSocket: %v", reason)
	if r.Header.Get("Upgrade") == "" {
		failure = fault.ErrValidation.Saying("This route opens a WebSocket, but the request came without an Upgrade header")
	}
	switch status {
	case http.StatusForbidden:
		failure = identity.ErrForbidden.Saying("This Origin may not connect; list it in AGENTHUB_ALLOWED_ORIGINS")
	case http.StatusServiceUnavailable:
		failure = fault.ErrUnavailable.Saying("The hub is shutting down")
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(wire.Status(failure.Kind))
	_ = json.NewEncoder(w).Encode(wire.NewError(failure))
}
