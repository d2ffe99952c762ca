package engine

import "io"

// Anyone can open a session, so the half-open ones are bounded in number and in what they have sent.
const (
	// handshakeBytes is what a half-open session may always send. It is enough for any credential.
	handshakeBytes = 16 << 10
	// handshakeBytes is enforced only once all half-open sessions together have sent this many times MaxPayload.
	maxHalfOpenPayloads = 32
)

func (s *Server) setHalfOpen(session *Session, halfOpen bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.removeHalfOpen(session)
	session.established.Store(!halfOpen)
	if !halfOpen {
		return
	}
	if s.halfOpen.Len() >= s.options.MaxHalfOpen {
		s.evict(s.halfOpen.Front().Value.(*Session))
	}
	session.halfOpen = s.halfOpen.PushBack(session)
}

func (s *Server) evict(session *Session) {
	delete(s.sessions, session.id)
	s.removeHalfOpen(session)
	go session.abort()
}

func (s *Server) removeHalfOpen(session *Session) {
	if session.halfOpen != nil {
		s.halfOpen.Remove(session.halfOpen)
		s.halfOpenBytes -= session.received
		session.halfOpen, session.received = nil, 0
	}
}

// countBytes charges incoming bytes to the session while it is half-open, and reports whether it may go on.
func (s *Session) countBytes(bytes int) bool {
	if s.established.Load() {
		return true
	}
	server := s.server
	server.mu.Lock()
	defer server.mu.Unlock()
	if s.halfOpen != nil {
		s.received += int64(bytes)
		server.halfOpenBytes += int64(bytes)
		if s.received > handshakeBytes && server.halfOpenBytes > maxHalfOpenPayloads*server.options.MaxPayload {
			server.evict(s)
		}
	}
	return server.sessions[s.id] != nil
}

// countFrames ignores the result of countBytes, because evicting a session resets its WebSocket.
func (s *Session) countFrames(bytes int) { s.countBytes(bytes) }

// countedBody is a request body that ends early when its session is evicted.
type countedBody struct {
	io.Reader
	session *Session
}

func (b countedBody) Read(into []byte) (int, error) {
	n, err := b.Reader.Read(into)
	if !b.session.countBytes(n) {
		return n, io.ErrUnexpectedEOF
	}
	return n, err
}
