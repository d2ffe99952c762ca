package engine

import (
	"bytes"
	"encoding/base64"
	"errors"
	"iter"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

// A text packet's first character is its type. A binary packet is always a message.
const (
	typeOpen  = '0'
	typeClose = '1'
	typePing  = '2'
	typePong  = '3'
	// TypeMessage starts every text message that is given to a Session.
	TypeMessage = '4'
	typeUpgrade = '5'
	typeNoop    = '6'

	// In a long-polling payload, base64Mark starts a binary packet.
	base64Mark = 'b'
	separator  = "\x1e"
)

var (
	closePacket = wsconn.Message{Data: []byte{typeClose}}
	pingPacket  = wsconn.Message{Data: []byte{typePing}}
	noopPacket  = wsconn.Message{Data: []byte{typeNoop}}

	errPacket = errors.New("the payload holds an invalid packet")
)

func validPacket(packet wsconn.Message) bool {
	return packet.Binary || len(packet.Data) > 0 && typeOpen <= packet.Data[0] && packet.Data[0] <= typeNoop
}

// decodePayload yields the packets of a long-polling body, and stops after the first error.
func decodePayload(payload []byte) iter.Seq2[wsconn.Message, error] {
	return func(yield func(wsconn.Message, error) bool) {
		for text := range bytes.SplitSeq(payload, []byte(separator)) {
			packet := wsconn.Message{Data: text}
			var err error
			if len(text) > 0 && text[0] == base64Mark {
				packet.Binary = true
				packet.Data, err = base64.StdEncoding.AppendDecode(nil, text[1:])
			}
			if err != nil || !validPacket(packet) {
				yield(wsconn.Message{}, errPacket)
				return
			}
			if !yield(packet, nil) {
				return
			}
		}
	}
}

// encodePayload returns a long-polling body. A lone text packet, however large, is not copied.
func encodePayload(packets []wsconn.Message) []byte {
	if len(packets) == 1 && !packets[0].Binary {
		return packets[0].Data
	}
	var payload []byte
	for i, packet := range packets {
		if i > 0 {
			payload = append(payload, separator...)
		}
		if packet.Binary {
			payload = base64.StdEncoding.AppendEncode(append(payload, base64Mark), packet.Data)
		} else {
			payload = append(payload, packet.Data...)
		}
	}
	return payload
}
