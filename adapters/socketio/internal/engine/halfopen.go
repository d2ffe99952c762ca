package engine

import "io"

// Anyone can open a session, so the half-open ones are bounded in number and in what they have sent.
const (
	// handshakeBytes is what a half-open session may always send: room for any credential.
	handshakeBytes = 16 << 10
	// sharedPayloads is how many times MaxPayload they may all have sent before that is enforced.
	sharedPayloads = 32
)

func (s *Server) setHalfOpen(session *Session, halfOpen bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unlist(session)
	session.established.Store(!halfOpen)
	if !halfOpen {
		return
	}
	if s.halfOpen.Len() >= s.options.MaxHalfOpen {
		s.expel(s.halfOpen.Front().Value.(*Session))
	}
	session.halfOpen = s.halfOpen.PushBack(session)
}

func (s *Server) expel(session *Session) {
	delete(s.sessions, session.id)
	s.unlist(session)
	go session.abort()
}

func (s *Server) unlist(session *Session) {
	if session.halfOpen != nil {
		s.halfOpen.Remove(session.halfOpen)
		s.halfOpenBytes -= session.received
		session.halfOpen, session.received = nil, 0
	}
}

// count charges incoming bytes to the session while it is half-open, and reports whether it may go on.
func (s *Session) count(bytes int) bool {
	if s.established.Load() {
		return true
	}
	server := s.server
	server.mu.Lock()
	defer server.mu.Unlock()
	if s.halfOpen != nil {
		s.received += int64(bytes)
		server.halfOpenBytes += int64(bytes)
		if s.received > handshakeBytes && server.halfOpenBytes > sharedPayloads*server.options.MaxPayload {
			server.expel(s)
		}
	}
	return server.sessions[s.id] != nil
}

// countFrames needs no answer from count, because expelling a session resets its WebSocket.
func (s *Session) countFrames(bytes int) { s.count(bytes) }

// countedBody is a request body that ends early when its session is expelled.
type countedBody struct {
	io.Reader
	session *Session
}

func (b countedBody) Read(into []byte) (int, error) {
	n, err := b.Reader.Read(into)
	if !b.session.count(n) {
		return n, io.ErrUnexpectedEOF
	}
	return n, err
}
