// Package socketio is a server for socket.io protocol 5 on engine.io protocol 4, which is what
// socket.io clients of version 3 and later speak. It has namespaces, acknowledgements and binary
// attachments, over WebSocket and HTTP long-polling. Rooms are left to the application.
package socketio

import (
	"cmp"
	"context"
	"encoding/json"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
	"github.com/agenthub-go/agenthub/adapters/socketio/internal/engine"
)

// Options configures a Server. Every field has a default.
type Options struct {
	// PingInterval is the time between heartbeats, 25 s by default.
	PingInterval time.Duration
	// PingTimeout is how long a client has to answer one, 20 s by default.
	PingTimeout time.Duration
	// ConnectTimeout is how long a client may be in no namespace, 10 s by default.
	ConnectTimeout time.Duration
	// MaxHalfOpen is how many clients may be in no namespace, 5,000 by default. Above that, the oldest is closed.
	MaxHalfOpen int
	// MaxPayload bounds an incoming message, and one event's attachments together. 1 MiB by default.
	MaxPayload int64
	// AllowOrigin decides on a request that has an Origin header. By default the origin must match the Host.
	AllowOrigin func(*http.Request) bool
	// AnyOrigin allows every origin, as CORS "*", in place of AllowOrigin.
	AnyOrigin bool
	// Budget bounds what is queued for all clients together. By default the server has 128 MiB of its own.
	Budget *wsconn.Budget
	// Logger is slog's default unless set.
	Logger *slog.Logger
}

// Handshake is what a client presents when it joins a namespace.
type Handshake struct {
	// Context has the values, but not the cancellation, of the HTTP request that opened the connection.
	Context context.Context
	// Auth is the client's auth object, or {} if it sent none.
	Auth json.RawMessage
}

// Handler receives what happens on one Socket. The calls for one client come one at a time, in the
// order sent, whatever the transport. A panic is logged and closes that client's transport.
type Handler interface {
	// Event may block, which delays the client's later events. It may keep its argument.
	Event(Event)
	// Disconnected is called exactly once, last.
	Disconnected()
}

// Server is the http.Handler to mount at /socket.io/.
type Server struct {
	options Options
	engine  *engine.Server

	mu         sync.RWMutex
	namespaces map[string]func(*Socket, Handshake) Handler
}

// NewServer returns a server without namespaces.
func NewServer(options Options) *Server {
	options.ConnectTimeout = cmp.Or(options.ConnectTimeout, 10*time.Second)
	options.MaxPayload = cmp.Or(options.MaxPayload, 1<<20)
	options.Logger = cmp.Or(options.Logger, slog.Default())
	s := &Server{options: options, namespaces: map[string]func(*Socket, Handshake) Handler{}}
	s.engine = engine.NewServer(engine.Options{
		PingInterval:     cmp.Or(options.PingInterval, 25*time.Second),
		PingTimeout:      cmp.Or(options.PingTimeout, 20*time.Second),
		EstablishTimeout: options.ConnectTimeout,
		MaxHalfOpen:      cmp.Or(options.MaxHalfOpen, 5000),
		MaxPayload:       options.MaxPayload,
		AllowOrigin:      options.AllowOrigin,
		AnyOrigin:        options.AnyOrigin,
		Budget:           cmp.Or(options.Budget, wsconn.NewBudget(wsconn.DefaultBudget)),
		Logger:           options.Logger,
		Open: func(session *engine.Session, r *http.Request) engine.Handler {
			return &client{server: s, session: session, values: context.WithoutCancel(r.Context())}
		},
	})
	return s
}

// Namespace serves the namespace name, such as "/" or "/agents". connected is called for each client
// that joins, after the reply has been queued and before any of its events. It may block, and
// must return a Handler even if it has disconnected the socket.
func (s *Server) Namespace(name string, connected func(*Socket, Handshake) Handler) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.namespaces[name] = connected
}

func (s *Server) namespace(name string) func(*Socket, Handshake) Handler {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.namespaces[name]
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.engine.ServeHTTP(w, r) }

// Shutdown refuses new clients, delivers what is queued, closes every transport so that clients
// reconnect, and waits for every Disconnected or the end of ctx. Call it before the HTTP server's
// own Shutdown, since long-polling clients have to fetch their last messages.
func (s *Server) Shutdown(ctx context.Context) error { return s.engine.Shutdown(ctx) }
