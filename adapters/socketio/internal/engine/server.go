// Package engine is a server for engine.io protocol 4: sessions over WebSocket or
// HTTP long-polling, with heartbeats and the upgrade from one to the other.
package engine

import (
	"container/list"
	"context"
	"errors"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

// Options configures a Server. All but the two about origins are required.
type Options struct {
	PingInterval time.Duration
	PingTimeout  time.Duration
	// EstablishTimeout is how long a new session may stay half-open.
	EstablishTimeout time.Duration
	// MaxHalfOpen limits the half-open sessions. The oldest is closed first, so a flood of them cannot block new clients.
	MaxHalfOpen int
	MaxPayload  int64
	AllowOrigin func(*http.Request) bool
	AnyOrigin   bool
	Budget      *wsconn.Budget
	Logger      *slog.Logger
	// Open returns the handler of a new session. It must not block or keep the request.
	Open func(*Session, *http.Request) Handler
}

// Handler receives what happens in one session, one call at a time and in the order sent.
type Handler interface {
	// Message gets a message without its type byte. It may block and may keep data.
	Message(data []byte, binary bool)
	// Closed is called exactly once, last.
	Closed()
}

// Server is the engine's http.Handler. It ignores the request's path.
type Server struct {
	options Options
	sockets *wsconn.Server

	mu            sync.Mutex // taken after a Session's
	sessions      map[string]*Session
	halfOpen      list.List // of *Session, oldest first
	halfOpenBytes int64
	stopping      bool
	running       sync.WaitGroup
}

// NewServer returns a server without sessions.
func NewServer(options Options) *Server {
	return &Server{
		options:  options,
		sessions: map[string]*Session{},
		sockets: wsconn.NewServer(wsconn.Options{
			MaxMessage:  options.MaxPayload,
			CheckOrigin: func(*http.Request) bool { return true }, // ServeHTTP has checked
			Refuse: func(w http.ResponseWriter, _ *http.Request, status int, reason error) {
				httpError{status, codeBadRequest, reason.Error()}.write(w)
			},
			Budget: options.Budget,
			Logger: options.Logger,
		}),
	}
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if !s.applyCORS(w, r) {
		return
	}
	query := r.URL.Query()
	transport, id := query.Get("transport"), query.Get("sid")
	switch {
	case transport != "polling" && transport != "websocket":
		unknownTransport.write(w)
	case query.Get("EIO") != "4":
		unsupportedVersion.write(w)
	case id != "":
		s.serveSession(w, r, id, transport)
	case r.Method != http.MethodGet:
		badHandshakeMethod.write(w)
	case transport == "polling":
		s.openPolling(w, r)
	default:
		s.sockets.Accept(w, r, func(conn *wsconn.Conn) wsconn.Handler { return s.openWebSocket(conn, r) })
	}
}

func (s *Server) serveSession(w http.ResponseWriter, r *http.Request, id, transport string) {
	session := s.find(id)
	switch {
	case session == nil:
		unknownSession.write(w)
	case transport == "websocket":
		session.serveUpgrade(w, r)
	case r.Method == http.MethodGet:
		session.servePoll(w, r)
	case r.Method == http.MethodPost:
		session.servePost(w, r)
	default:
		badMethod.write(w)
	}
}

func (s *Server) find(id string) *Session {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sessions[id]
}

func (s *Server) add(session *Session) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.stopping {
		s.sessions[session.id] = session
		s.running.Add(1)
	}
	return !s.stopping
}

func (s *Server) remove(session *Session) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.sessions, session.id)
	s.removeHalfOpen(session)
}

// Shutdown refuses new sessions, closes the others once their queues are sent, and waits for
// every Closed. If ctx ends first, it aborts those that are left.
func (s *Server) Shutdown(ctx context.Context) error {
	s.stopEach((*Session).Close)
	err := wsconn.Wait(ctx, &s.running)
	if err != nil {
		s.stopEach((*Session).abort)
	}
	return errors.Join(err, s.sockets.Shutdown(ctx))
}

func (s *Server) stopEach(stop func(*Session)) {
	s.mu.Lock()
	s.stopping = true
	sessions := slices.Collect(maps.Values(s.sessions))
	s.mu.Unlock()
	for _, session := range sessions {
		stop(session)
	}
}
