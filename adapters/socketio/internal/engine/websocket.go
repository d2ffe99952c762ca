package engine

import (
	"math"
	"net/http"
	"time"

	"github.com/olahol/melody"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

const upgradeWait = 10 * time.Second

// webSocket is the handler of the connection that carries a session.
type webSocket struct{ session *Session }

func (s *Server) openWebSocket(conn *wsconn.Conn, r *http.Request) wsconn.Handler {
	session := s.newSession()
	session.conn, session.out = conn, conn
	conn.Meter(session.countFrames)
	if session.start(r) {
		conn.Send(session.openPacket("[]"))
	} else {
		conn.Close(melody.CloseGoingAway, wsconn.ErrStopping.Error())
	}
	return webSocket{session}
}

func (ws webSocket) Message(data []byte, binary bool) {
	packet := wsconn.Message{Data: data, Binary: binary}
	if !validPacket(packet) {
		ws.session.Close()
		return
	}
	ws.session.handlerMu.Lock()
	defer ws.session.handlerMu.Unlock()
	ws.session.receive(packet)
}

func (ws webSocket) Closed() { ws.session.end() }

// upgrade is the handler of a connection that is to take over from long-polling. If that fails,
// the session goes on polling. Its fields are guarded by the session's mu.
type upgrade struct {
	session *Session
	conn    *wsconn.Conn
	timer   *time.Timer
	probed  bool
	done    bool // written only by the connection's own calls, which may read it without the lock
}

func (s *Session) serveUpgrade(w http.ResponseWriter, r *http.Request) {
	u := &upgrade{session: s}
	s.mu.Lock()
	if s.state != ended && s.polling != nil && s.polling.upgrade == nil {
		s.polling.upgrade = u
	}
	s.mu.Unlock()
	if !s.server.sockets.Accept(w, r, u.open) {
		u.cancel()
	}
}

// current reports whether u is the attempt that the session is waiting for.
func (u *upgrade) current() bool {
	return u.session.polling != nil && u.session.polling.upgrade == u
}

func (u *upgrade) open(conn *wsconn.Conn) wsconn.Handler {
	u.session.mu.Lock()
	defer u.session.mu.Unlock()
	u.conn, u.timer = conn, time.AfterFunc(upgradeWait, u.cancel)
	conn.Meter(u.session.countFrames)
	if !u.current() {
		u.cancelLocked()
	}
	return u
}

func (u *upgrade) Message(data []byte, binary bool) {
	if u.done {
		webSocket{u.session}.Message(data, binary)
		return
	}
	u.session.mu.Lock()
	defer u.session.mu.Unlock()
	switch {
	case binary || !u.current():
		u.cancelLocked()
	case !u.probed && string(data) == "2probe":
		u.probed = true
		u.conn.Send([]byte("3probe"))
		u.session.polling.wake()
	case len(data) == 1 && data[0] == typeUpgrade:
		u.complete()
	default:
		u.cancelLocked()
	}
}

// complete moves the session, with all that is queued for it, to the WebSocket.
func (u *upgrade) complete() {
	s, p := u.session, u.session.polling
	queued, intact := p.queue.Peek(math.MaxInt, math.MaxInt)
	if !intact {
		s.endLocked()
		return
	}
	if p.pingDue {
		u.conn.Push(pingPacket)
	}
	u.conn.Push(queued...)
	u.timer.Stop()
	u.done, p.upgrade = true, nil
	s.conn, s.out, s.polling = u.conn, u.conn, nil
	p.stop()
	if s.state == closing {
		u.conn.Close(melody.CloseGoingAway, "")
	}
}

func (u *upgrade) Closed() {
	if u.done {
		u.session.end()
	} else {
		u.cancel()
	}
}

func (u *upgrade) cancel() {
	u.session.mu.Lock()
	defer u.session.mu.Unlock()
	if !u.done {
		u.cancelLocked()
	}
}

func (u *upgrade) cancelLocked() {
	if u.current() {
		u.session.polling.upgrade = nil
	}
	if u.conn != nil {
		u.timer.Stop()
		u.conn.Close(melody.ClosePolicyViolation, "the session cannot be upgraded")
	}
}

// waitForUpgrade briefly delays a poll that arrives during an upgrade, and reports whether the upgrade
// completed in that time. The delay also stops a client from polling in a tight loop.
func (s *Session) waitForUpgrade(p *polling) bool {
	s.mu.Lock()
	upgrading := p.upgrade != nil
	s.mu.Unlock()
	if upgrading {
		time.Sleep(concurrentRequestWait)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.polling == nil
}
