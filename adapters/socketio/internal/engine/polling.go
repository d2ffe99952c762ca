package engine

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

const (
	// maxPollPackets is the most that Python clients accept in one response.
	maxPollPackets = 16
	maxPollBytes   = 256 << 10
	// transferWait bounds reading one request's body, or writing its response.
	transferWait = 30 * time.Second
	// concurrentRequestWait is how long to wait for a request that the client sent at the same time on another connection.
	concurrentRequestWait = 20 * time.Millisecond
)

// polling is the state of the long-polling transport, guarded by the session's mu.
type polling struct {
	session *Session
	queue   *wsconn.Queue
	changed chan struct{} // wakes the open poll
	upgrade *upgrade      // the WebSocket that is being tried, or nil

	pollOpen      bool
	postOpen      bool
	pingDue       bool // a ping goes before the queued packets, or a client with a backlog would time out
	protocolError bool // the client broke the protocol; its open poll reports that
}

func (p *polling) Ready() { p.wake() }

// Finished and Evicted may be called under the session's lock.
func (p *polling) Finished() { go p.session.end() }

func (p *polling) Evicted() {
	p.session.server.options.Logger.Warn("closing a long-polling session that reads too slowly")
	go p.session.end()
}

func (p *polling) wake() {
	select {
	case p.changed <- struct{}{}:
	default:
	}
}

func (p *polling) stop() {
	p.queue.Discard()
	p.wake()
	if p.upgrade != nil {
		p.upgrade.cancelLocked()
	}
}

func (s *Server) openPolling(w http.ResponseWriter, r *http.Request) {
	session := s.newSession()
	p := &polling{session: session, changed: make(chan struct{}, 1)}
	p.queue = wsconn.NewQueue(s.options.Budget, p)
	session.polling, session.out = p, p.queue
	if !session.start(r) {
		shuttingDown.write(w)
		return
	}
	session.respond(w, session.openPacket(`["websocket"]`))
}

// beginRequest allows one GET and one POST at a time. It rejects any other request, and returns nil.
func (s *Session) beginRequest(w http.ResponseWriter, method string) *polling {
	s.tick() // a request after the deadline must not win a race with the timer
	s.mu.Lock()
	p, refused := s.polling, overlap
	switch {
	case s.state == ended:
		refused = unknownSession
	case p == nil:
		refused = notPolling
	case method == http.MethodGet && !p.pollOpen:
		p.pollOpen = true
		s.timers.receivedSincePing = s.timers.receivedSincePing || s.timers.busy
		s.mu.Unlock()
		return p
	case method == http.MethodPost && !p.postOpen:
		p.postOpen = true
		s.mu.Unlock()
		return p
	default:
		p.protocolError = true
		s.endLocked()
	}
	s.mu.Unlock()
	refused.write(w)
	return nil
}

func (s *Session) servePoll(w http.ResponseWriter, r *http.Request) {
	p := s.beginRequest(w, http.MethodGet)
	if p == nil {
		return
	}
	if s.waitForUpgrade(p) {
		notPolling.write(w)
		return
	}
	packets := p.await(r.Context())
	if packets == nil {
		s.endPolling(p)
		return
	}
	s.respond(w, encodePayload(packets))
}

// await returns the answer to the open poll, or nil if the client has hung up.
func (p *polling) await(ctx context.Context) []wsconn.Message {
	for ctx.Err() == nil {
		p.session.mu.Lock()
		packets := p.take()
		p.pollOpen = packets == nil
		p.session.mu.Unlock()
		if packets != nil {
			return packets
		}
		select {
		case <-p.changed:
		case <-ctx.Done():
		}
	}
	return nil
}

func (p *polling) take() (packets []wsconn.Message) {
	switch s := p.session; {
	case p.protocolError:
		return []wsconn.Message{closePacket}
	case s.state == ended, s.polling == nil, p.upgrade != nil && p.upgrade.probed:
		return []wsconn.Message{noopPacket}
	case p.pingDue:
		packets, p.pingDue = append(packets, pingPacket), false
	}
	batch, _ := p.queue.Peek(maxPollPackets-len(packets), maxPollBytes)
	packets = append(packets, batch...)
	p.queue.Advance(len(batch))
	return packets
}

// endPolling ends the session unless it has moved to WebSocket.
func (s *Session) endPolling(p *polling) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.polling == p {
		s.endLocked()
	}
}

// awaitLastPoll lets a poll that was sent at the same time as the close packet end with a noop, not an error.
func (s *Session) awaitLastPoll() {
	s.mu.Lock()
	expected := s.state == open && s.polling != nil && !s.polling.pollOpen
	s.mu.Unlock()
	if expected {
		time.Sleep(concurrentRequestWait)
	}
}

// servePost responds only after the packets are handled. That slows down a fast sender. It also keeps the
// order during an upgrade, because a client waits for the response before it upgrades.
func (s *Session) servePost(w http.ResponseWriter, r *http.Request) {
	p := s.beginRequest(w, http.MethodPost)
	if p == nil {
		return
	}
	payload, err := s.readBody(w, r)
	if err == nil {
		err = s.receivePayload(payload)
	}
	s.mu.Lock()
	p.postOpen = false
	if err != nil {
		p.protocolError = true
		s.endLocked()
	}
	s.mu.Unlock()

	if _, oversized := errors.AsType[*http.MaxBytesError](err); oversized {
		tooLarge.write(w)
	} else if err != nil {
		badPayload.write(w)
	} else {
		s.respond(w, []byte("ok"))
	}
}

func (s *Session) readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	limit := s.server.options.MaxPayload
	if r.ContentLength > limit {
		return nil, &http.MaxBytesError{Limit: limit}
	}
	// net/http lifts the deadline when the body has been read.
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(transferWait))
	return io.ReadAll(countedBody{http.MaxBytesReader(w, r.Body, limit), s})
}

func (s *Session) receivePayload(payload []byte) error {
	s.handlerMu.Lock()
	defer s.handlerMu.Unlock()
	for packet, err := range decodePayload(payload) {
		if err != nil {
			return err
		}
		s.receive(packet)
	}
	return nil
}

// respond ends the session if the body cannot be written, since going on would skip its packets.
func (s *Session) respond(w http.ResponseWriter, body []byte) {
	header := w.Header()
	header.Set("Content-Type", "text/plain; charset=UTF-8")
	header.Set("Content-Length", strconv.Itoa(len(body)))
	header.Set("Cache-Control", "no-store")
	header.Set("X-Content-Type-Options", "nosniff")
	controller := http.NewResponseController(w)
	_ = controller.SetWriteDeadline(time.Now().Add(transferWait))
	_, err := w.Write(body)
	if err == nil {
		err = controller.Flush()
	}
	if err != nil && !errors.Is(err, http.ErrNotSupported) {
		s.end()
	}
}
