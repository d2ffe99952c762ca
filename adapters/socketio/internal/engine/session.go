package engine

import (
	"container/list"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/olahol/melody"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

// outbox is a WebSocket connection, or the queue that long-polling empties.
type outbox interface {
	Send(texts ...[]byte)
	Push(messages ...wsconn.Message)
	Drained(ctx context.Context) error
}

type state uint8

const (
	open    state = iota
	closing       // sending what is queued, and ignoring the client's packets
	ended
)

// Session is one client, on whichever transport. It is half-open until Establish.
// Its methods are safe for concurrent use, never call the Handler, and except for Drained never block.
type Session struct {
	server *Server
	id     string

	established atomic.Bool
	halfOpen    *list.Element // guarded by server.mu
	received    int64         // bytes while half-open; guarded by server.mu

	handlerMu sync.Mutex // held while the handler runs; taken before mu
	handler   Handler

	mu      sync.Mutex
	state   state
	out     outbox
	conn    *wsconn.Conn // nil while on long-polling
	polling *polling     // nil once on WebSocket
	timers  timers
}

// start registers a session that has a transport. It returns false if the server is stopping.
func (s *Session) start(r *http.Request) bool {
	s.handler = s.server.options.Open(s, r)
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.server.add(s) {
		s.state = ended
		return false
	}
	s.server.setHalfOpen(s, true)
	s.startTimers()
	return true
}

func (s *Server) newSession() *Session {
	return &Session{server: s, id: rand.Text()}
}

func (s *Session) openPacket(upgrades string) []byte {
	options := &s.server.options
	return fmt.Appendf(nil, `%c{"sid":%q,"upgrades":%s,"pingInterval":%d,"pingTimeout":%d,"maxPayload":%d}`, typeOpen,
		s.id, upgrades, options.PingInterval.Milliseconds(), options.PingTimeout.Milliseconds(), options.MaxPayload)
}

// Send queues text messages that start with TypeMessage and must not change afterwards.
// It skips none: a session that falls too far behind is ended.
func (s *Session) Send(messages ...[]byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.out.Send(messages...)
}

// Push is Send for messages that may be binary.
func (s *Session) Push(messages ...wsconn.Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.out.Push(messages...)
}

// Drained waits until little is left to send. It returns wsconn.ErrClosed once the session is closing.
func (s *Session) Drained(ctx context.Context) error {
	out := s.currentOutbox()
	err := out.Drained(ctx)
	if upgraded := s.currentOutbox(); upgraded != out && errors.Is(err, wsconn.ErrClosed) {
		return upgraded.Drained(ctx)
	}
	return err
}

func (s *Session) currentOutbox() outbox {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.out
}

// Establish lifts the limits on a half-open session.
func (s *Session) Establish() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state == open {
		s.server.setHalfOpen(s, false)
		s.timers.closeAt = time.Time{}
	}
}

// Expire makes the session half-open again, and closes it unless Establish follows within wait.
func (s *Session) Expire(wait time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state == open {
		s.server.setHalfOpen(s, true)
		s.timers.closeAt = time.Now().Add(wait)
		s.timers.schedule()
	}
}

// Close delivers what is queued, for at most wsconn.CloseWait, and ends the session. It sends no
// close packet, because Python clients do not reconnect after one.
func (s *Session) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closeLocked()
}

func (s *Session) closeLocked() {
	if s.state != open {
		return
	}
	s.state = closing
	s.timers.closeAt = time.Now().Add(wsconn.CloseWait)
	s.timers.schedule()
	if s.conn != nil {
		s.conn.Close(melody.CloseGoingAway, "")
	} else {
		s.polling.queue.Seal()
	}
}

// abort ends the session and gives a WebSocket no time to flush.
func (s *Session) abort() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.conn != nil {
		s.conn.Abort()
	} else if u := s.polling.upgrade; u != nil && u.conn != nil {
		u.conn.Abort()
	}
	s.endLocked()
}

func (s *Session) end() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.endLocked()
}

func (s *Session) endLocked() {
	if s.state == ended {
		return
	}
	s.state = ended
	s.timers.timer.Stop()
	s.server.remove(s)
	if s.conn != nil {
		s.conn.Close(melody.CloseNormalClosure, "")
	} else {
		s.polling.stop()
	}
	go func() {
		defer s.server.running.Done()
		s.handlerMu.Lock()
		defer s.handlerMu.Unlock()
		s.recoverPanic(s.handler.Closed)
	}()
}
