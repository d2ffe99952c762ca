package hubtest

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"testing"
)

// Wire is a format in which socket events travel.
type Wire string

// The wire formats, both over WebSocket.
const (
	Plain    Wire = "plain"
	SocketIO Wire = "socketio"
)

// EachWire is EachShared for both wire formats.
func EachWire(t *testing.T, test func(t *testing.T, hub *Hub, wire Wire)) {
	EachShared(t, func(t *testing.T, hub *Hub) {
		for _, wire := range []Wire{Plain, SocketIO} {
			t.Run(string(wire), func(t *testing.T) {
				t.Parallel()
				test(t, hub, wire)
			})
		}
	})
}

// Event is an event from the hub, already checked against the AsyncAPI file.
type Event struct {
	Name string `json:"event"`
	Data json.RawMessage
}

// frame is an event, or the acknowledgement of the event with the id Ack.
type frame struct {
	Event
	Ack int
}

func (w Wire) path() string {
	if w == Plain {
		return "/agents?"
	}
	return "/socket.io/?EIO=4&transport=websocket&"
}

// encode asks for an acknowledgement unless id is 0.
func (w Wire) encode(event, data string, id int) string {
	switch {
	case w == Plain && id == 0:
		return JSON(`{"event":?,"data":`, event) + data + "}"
	case w == Plain:
		return JSON(`{"event":?,"id":?,"data":`, event, id) + data + "}"
	case id == 0:
		return JSON(`42/agents,[?,`, event) + data + "]"
	default:
		return JSON(`42/agents,?[?,`, id, event) + data + "]"
	}
}

var socketIOHead = regexp.MustCompile(`^4[23]/agents,(\d*)`)

func (w Wire) decode(text []byte) (decoded frame, err error) {
	if w == Plain {
		err = json.Unmarshal(text, &decoded)
		return decoded, err
	}
	head := socketIOHead.FindSubmatch(text)
	var arguments []json.RawMessage
	if head == nil || json.Unmarshal(text[len(head[0]):], &arguments) != nil || len(arguments) == 0 {
		return decoded, fmt.Errorf("not an event or an acknowledgement: %.100s", text)
	}
	decoded.Data = arguments[len(arguments)-1]
	if text[1] == '3' {
		decoded.Ack, err = strconv.Atoi(string(head[1]))
	} else {
		err = json.Unmarshal(arguments[0], &decoded.Name)
	}
	return decoded, err
}
