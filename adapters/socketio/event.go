package socketio

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/socketio/internal/engine"
	"github.com/agenthub-go/agenthub/adapters/socketio/internal/packet"
)

// Event is an event from a client.
type Event struct {
	Name string
	// Args are JSON values, byte for byte as sent. Their encoding and depth are not checked,
	// and of one nested more than 10,000 deep only the brackets are.
	Args []json.RawMessage
	// Attachments are the event's binary values. Args refers to each as
	// {"_placeholder":true,"num":index}. The index comes from the client, and may be out of range.
	Attachments [][]byte

	ackTo *Socket // nil if no acknowledgement is wanted
	id    uint64
}

// Ack acknowledges the event, or does nothing if the client did not ask. Call it once, from any goroutine.
func (e Event) Ack(args ...json.RawMessage) { e.AckBinary(nil, args...) }

// AckBinary is Ack with attachments, which args refer to.
func (e Event) AckBinary(attachments [][]byte, args ...json.RawMessage) {
	if e.ackTo != nil {
		e.ackTo.send(packet.Packet{Type: packet.Ack, HasID: true, ID: e.id, Args: args}, attachments)
	}
}

// EncodeEvent returns an event ready for Socket.Send, so that a broadcast is encoded only once.
// Each of args must be valid JSON in UTF-8; an empty one stands for null.
func EncodeEvent(namespace, name string, args ...json.RawMessage) []byte {
	return encode(packet.Packet{Type: packet.Event, Namespace: namespace, Name: name, Args: args})
}

func encode(p packet.Packet) []byte { return p.Encode(engine.TypeMessage) }
