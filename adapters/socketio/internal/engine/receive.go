package engine

import (
	"sync"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

// receive handles one valid packet from the client. The caller holds handlerMu.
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
	s.timers.busy = listening
	s.mu.Unlock()
	if !listening {
		return
	}
	if !s.established.Load() {
		// The first message logs in, which grows the stack. An idle socket would keep that large stack
		// for hours, so the first message is handled on a goroutine of its own.
		var login sync.WaitGroup
		login.Go(func() { s.handle(data, binary) })
		login.Wait()
	} else {
		s.handle(data, binary)
	}
	s.mu.Lock()
	s.timers.busy, s.timers.receivedSincePing = false, true
	s.mu.Unlock()
}

func (s *Session) handle(data []byte, binary bool) {
	s.recoverPanic(func() { s.handler.Message(data, binary) })
}

// Later runs call on another goroutine, between two calls of the Handler or after its last.
func (s *Session) Later(call func()) {
	go func() {
		s.handlerMu.Lock()
		defer s.handlerMu.Unlock()
		s.recoverPanic(call)
	}()
}

func (s *Session) recoverPanic(call func()) {
	if wsconn.Panics(s.server.options.Logger, call) {
		s.Close()
	}
}
