// Package wsconn serves WebSocket connections on melody. It adds what a fan-out needs:
// queues bounded in bytes that never skip a message, and one system call for a burst.
package wsconn

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/olahol/melody"
)

// ErrStopping is the reason for refusing a request during Shutdown.
var ErrStopping = errors.New("the server is shutting down")

// Options configures a Server. Every field has a default.
type Options struct {
	// MaxMessage is the largest incoming message, 1 MiB by default. A larger one closes with 1009.
	MaxMessage int64
	// PingInterval is 25 s by default. A client that is silent for 2.5 intervals is disconnected.
	PingInterval time.Duration
	// CheckOrigin decides whether a request is allowed. By default an Origin header, if there is one, must match the Host.
	CheckOrigin func(*http.Request) bool
	// Refuse answers a request that cannot be upgraded, by default in plain text.
	Refuse func(w http.ResponseWriter, r *http.Request, status int, reason error)
	// Budget may be shared with other servers. By default the server has its own.
	Budget *Budget
	Logger *slog.Logger
}

// Server upgrades requests and keeps track of their connections.
type Server struct {
	melody *melody.Melody
	budget *Budget
	logger *slog.Logger

	writerPool writerPool

	mu       sync.Mutex
	conns    map[*Conn]struct{}
	stopping bool
	running  sync.WaitGroup
}

// NewServer returns a server that is ready to Accept.
func NewServer(options Options) *Server {
	m := melody.New()
	s := &Server{
		melody: m,
		budget: cmp.Or(options.Budget, NewBudget(DefaultBudget)),
		logger: cmp.Or(options.Logger, slog.Default()),
		conns:  map[*Conn]struct{}{},
	}
	m.Config.MaxMessageSize = cmp.Or(options.MaxMessage, 1<<20)
	m.Config.PingPeriod = cmp.Or(options.PingInterval, 25*time.Second)
	m.Config.PongWait = m.Config.PingPeriod * 5 / 2
	m.Config.MessageBufferSize = 1
	m.Upgrader.CheckOrigin = options.CheckOrigin
	m.Upgrader.ReadBufferSize = 512
	m.Upgrader.WriteBufferPool = &sync.Pool{}
	m.Upgrader.Error = options.Refuse
	if options.Refuse == nil {
		m.Upgrader.Error = func(w http.ResponseWriter, _ *http.Request, status int, reason error) {
			http.Error(w, reason.Error(), status)
		}
	}

	sent := func(session *melody.Session, _ []byte) { sender{connOf(session)}.finishBatch() }
	m.HandleSentMessage(sent)
	m.HandleSentMessageBinary(sent)
	m.HandleConnect(s.register)
	m.HandleMessage(func(session *melody.Session, data []byte) { connOf(session).receive(data, false) })
	m.HandleMessageBinary(func(session *melody.Session, data []byte) { connOf(session).receive(data, true) })
	// After an error, melody ends its read or write loop, and with it the session.
	m.HandleError(func(session *melody.Session, _ error) { connOf(session).queue.Discard() })
	return s
}

func connOf(session *melody.Session) *Conn {
	return session.WebsocketConnection().NetConn().(*batchingConn).owner
}

// Accept upgrades the request and calls open, or refuses it and returns false. open runs on the
// caller's goroutine, may block, and may already send. Accept then returns and the connection
// lives on, so that net/http's stack and buffers are freed.
func (s *Server) Accept(w http.ResponseWriter, r *http.Request, open func(*Conn) Handler) bool {
	if !s.startUnlessStopping() {
		s.melody.Upgrader.Error(w, r, http.StatusServiceUnavailable, ErrStopping)
		return false
	}
	upgraded := make(chan bool)
	c := &Conn{server: s, upgraded: upgraded}
	c.queue.budget, c.queue.consumer, c.batchingConn.owner = s.budget, sender{c}, c
	c.opening.Add(1)
	defer c.opening.Done()

	handshake := &handshake{ResponseWriter: w, request: r, batchingConn: &c.batchingConn}
	go s.run(c, handshake)
	if !<-upgraded {
		return false
	}
	handshake.ResponseWriter, handshake.request = nil, nil
	c.recoverPanic(func() { c.handler = open(c) })
	return true
}

func (s *Server) startUnlessStopping() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.stopping {
		s.running.Add(1)
	}
	return !s.stopping
}

// run is the connection's goroutine, on which melody upgrades and then reads.
func (s *Server) run(c *Conn, h *handshake) {
	defer s.running.Done()
	var err error
	panicked := Panics(s.logger, func() { err = s.melody.HandleRequest(h, h.request) })
	if (err != nil || panicked) && c.session == nil {
		if c.batchingConn.Conn != nil {
			c.batchingConn.reset()
		}
		c.upgraded <- false
		return
	}
	c.finish()
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.conns, c)
}

func (s *Server) register(session *melody.Session) {
	c := connOf(session)
	c.session, session.Request = session, nil
	s.mu.Lock()
	s.conns[c] = struct{}{}
	stopping := s.stopping
	s.mu.Unlock()
	if stopping {
		c.closeForShutdown()
	}
	c.upgraded <- true
	c.upgraded = nil
}

// Shutdown refuses new connections, closes the others with 1001 once their queues are sent, and
// waits for every Closed. If ctx ends first, it aborts those that are left.
func (s *Server) Shutdown(ctx context.Context) error {
	s.stopEach((*Conn).closeForShutdown)
	err := Wait(ctx, &s.running)
	if err != nil {
		s.stopEach((*Conn).Abort)
	}
	return err
}

func (s *Server) stopEach(stop func(*Conn)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stopping = true
	for c := range s.conns {
		stop(c)
	}
}

func (c *Conn) closeForShutdown() { c.Close(melody.CloseGoingAway, ErrStopping.Error()) }

// Wait waits for group or the end of ctx.
func Wait(ctx context.Context, group *sync.WaitGroup) error {
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// handshake is the ResponseWriter that melody upgrades. Its Hijack wraps the connection in a batchingConn.
type handshake struct {
	http.ResponseWriter
	request      *http.Request
	batchingConn *batchingConn
}

func (h *handshake) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffers, err := http.NewResponseController(h.ResponseWriter).Hijack()
	if err != nil {
		return nil, nil, err
	}
	h.batchingConn.attach(conn)
	return h.batchingConn, buffers, nil
}
