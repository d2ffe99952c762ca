package socketio

import (
	"context"
	"encoding/json"
	"sync"
	"sync/atomic"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
	"github.com/agenthub-go/agenthub/adapters/socketio/internal/packet"
)

// Socket is one client in one namespace. Its methods are safe for concurrent use, never call
// the Handler, and except for Drained never block. Once it is disconnected they send nothing.
type Socket struct {
	client    *client
	namespace string
	handler   Handler
	gone      atomic.Bool

	mu      sync.Mutex
	nextID  uint64
	awaited map[uint64]func(args []json.RawMessage, attachments [][]byte)
}

// Send queues results of EncodeEvent without copying them, so they must not change afterwards.
// It skips none: a client with more than 4 MiB waiting loses its transport.
func (s *Socket) Send(encoded ...[]byte) {
	if !s.gone.Load() {
		s.client.session.Send(encoded...)
	}
}

// Emit sends one event.
func (s *Socket) Emit(name string, args ...json.RawMessage) {
	s.EmitBinary(name, nil, args...)
}

// EmitBinary sends an event whose args refer to attachments, as those of an Event do.
func (s *Socket) EmitBinary(name string, attachments [][]byte, args ...json.RawMessage) {
	s.send(packet.Packet{Type: packet.Event, Name: name, Args: args}, attachments)
}

// EmitWithAck is EmitBinary, and asks the client to acknowledge. acked is called at most once, and never at the
// same time as the Handler. It stays in memory until then, or until the socket ends.
func (s *Socket) EmitWithAck(
	name string, attachments [][]byte, args []json.RawMessage, acked func(args []json.RawMessage, attachments [][]byte),
) {
	s.mu.Lock()
	if s.awaited == nil {
		s.awaited = map[uint64]func([]json.RawMessage, [][]byte){}
	}
	id := s.nextID
	s.nextID++
	s.awaited[id] = acked
	s.mu.Unlock()
	s.send(packet.Packet{Type: packet.Event, HasID: true, ID: id, Name: name, Args: args}, attachments)
}

func (s *Socket) handleAck(id uint64, args []json.RawMessage, attachments [][]byte) {
	s.mu.Lock()
	acked := s.awaited[id]
	delete(s.awaited, id)
	s.mu.Unlock()
	if acked != nil {
		acked(args, attachments)
	}
}

func (s *Socket) send(p packet.Packet, attachments [][]byte) {
	if s.gone.Load() {
		return
	}
	p.Namespace, p.Attachments = s.namespace, len(attachments)
	messages := []wsconn.Message{{Data: encode(p)}}
	for _, attachment := range attachments {
		messages = append(messages, wsconn.Message{Data: attachment, Binary: true})
	}
	s.client.session.Push(messages...)
}

// Drained waits until little is left to send, which paces a long run of events.
// It fails once the socket is disconnected or its transport is closing.
func (s *Socket) Drained(ctx context.Context) error {
	if !s.gone.Load() {
		if err := s.client.session.Drained(ctx); err != nil || !s.gone.Load() {
			return err
		}
	}
	return wsconn.ErrClosed
}

// Disconnect removes the client from the namespace, after the queued events are sent. Standard clients do not reconnect
// after it. If this was the client's last namespace, the transport closes half a second later.
func (s *Socket) Disconnect() {
	if s.gone.Swap(true) {
		return
	}
	s.client.session.Send(encode(packet.Packet{Type: packet.Disconnect, Namespace: s.namespace}))
	s.client.session.Later(func() { s.client.remove(s, closeDelay) })
}

// CloseTransport closes the connection under all the client's namespaces, after what is queued.
// Stock clients reconnect.
func (s *Socket) CloseTransport() { s.client.session.Close() }
