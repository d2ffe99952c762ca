// Package packet reads and writes the packets of socket.io protocol 5:
//
//	<type>[<attachments>-][<namespace>,][<ack id>][JSON payload]
package packet

import (
	"encoding/json"
	"strconv"
)

// Type is a packet's first character.
type Type byte

// The packet types. An Event or Ack with attachments has a type of its own only on the wire.
const (
	Connect      Type = '0'
	Disconnect   Type = '1'
	Event        Type = '2'
	Ack          Type = '3'
	ConnectError Type = '4'
	binaryEvent  Type = '5'
	binaryAck    Type = '6'
)

// MainNamespace is the namespace of a packet that names none.
const MainNamespace = "/"

// Packet is one packet, without the binary messages that follow it.
type Packet struct {
	Type        Type
	Namespace   string
	Attachments int
	HasID       bool
	ID          uint64
	// Object is the payload of a Connect or ConnectError, or nil.
	Object json.RawMessage
	// Name is the name of an Event.
	Name string
	// Args are the arguments of an Event or Ack. An empty one is written as null.
	Args []json.RawMessage
}

// Encode returns the packet after prefix, which is engine.io's type byte.
func (p Packet) Encode(prefix byte) []byte {
	size := 16 + len(p.Namespace) + len(p.Object) + len(p.Name)
	for _, arg := range p.Args {
		size += len(arg) + 1
	}
	out := p.appendHeader(append(make([]byte, 0, size), prefix))
	if p.Type != Event && p.Type != Ack {
		return append(out, p.Object...)
	}
	out = append(out, '[')
	if p.Type == Event {
		name, _ := json.Marshal(p.Name) // a string always encodes
		out = append(out, name...)
	}
	for i, arg := range p.Args {
		if i > 0 || p.Type == Event {
			out = append(out, ',')
		}
		if len(arg) == 0 {
			arg = json.RawMessage("null")
		}
		out = append(out, arg...)
	}
	return append(out, ']')
}

func (p Packet) appendHeader(out []byte) []byte {
	if p.Attachments == 0 {
		out = append(out, byte(p.Type))
	} else {
		out = append(out, byte(p.Type-Event+binaryEvent))
		out = append(strconv.AppendInt(out, int64(p.Attachments), 10), '-')
	}
	if p.Namespace != MainNamespace {
		out = append(append(out, p.Namespace...), ',')
	}
	if p.HasID {
		out = strconv.AppendUint(out, p.ID, 10)
	}
	return out
}
