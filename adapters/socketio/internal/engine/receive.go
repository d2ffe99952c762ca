package engine

import (
	"sync"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

// receive acts on one valid packet from the client. The caller holds the turn.
func (s *Session) receive(packet wsconn.Message) {
	if packet.Binary {
		s.deliver(packet.Data, true)
		return
	}
	switch packet.Data[0] {
	case TypeMessage:
		s.deliver(packet.Data[1:], false)
	case typePong:
		s.pong()
	case typeClose:
		s.awaitLastPoll()
		s.end()
	case typeNoop, typeUpgrade:
	default:
		s.Close()
	}
}

func (s *Session) deliver(data []byte, binary bool) {
	s.mu.Lock()
	listening := s.state == open
	s.clock.busy = listening
	s.mu.Unlock()
	if !listening {
		return
	}
	if !s.established.Load() {
		// The first message logs in, which takes a deep stack. A socket that then
		// idles for hours would keep that stack, so it gets a goroutine of its own.
		var login sync.WaitGroup
		login.Go(func() { s.handle(data, binary) })
		login.Wait()
	} else {
		s.handle(data, binary)
	}
	s.mu.Lock()
	s.clock.busy, s.clock.heard = false, true
	s.mu.Unlock()
}

func (s *Session) handle(data []byte, binary bool) {
	s.guard(func() { s.handler.Message(data, binary) })
}

// Later runs call on another goroutine, between two calls of the Handler or after its last.
func (s *Session) Later(call func()) {
	go func() {
		s.turn.Lock()
		defer s.turn.Unlock()
		s.guard(call)
	}()
}

func (s *Session) guard(call func()) {
	if wsconn.Panics(s.server.options.Logger, call) {
		s.Close()
	}
}
