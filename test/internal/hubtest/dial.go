package hubtest

import (
	"bytes"
	"errors"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
)

// Handshake is what a socket presents. Auth is JSON, and only socket.io has it.
type Handshake struct {
	Query  string
	Header http.Header
	Auth   string
}

// Connect opens a socket with the client's token and requires agent:hello-ack as its first event.
// More query parameters come as names and values in turn.
func (c Client) Connect(t testing.TB, wire Wire, query ...string) *Socket {
	t.Helper()
	socket := c.Dial(t, wire, c.Handshake(query...))
	first := socket.Next(t)
	require.Equal(t, "agent:hello-ack", first.Name, "%s", first.Data)
	socket.Hello = Decode[Hello](t, first.Data)
	return socket
}

// Handshake puts a JWT in the query, and any other token in the Authorization header.
func (c Client) Handshake(query ...string) Handshake {
	if c.Token == "" || strings.HasPrefix(c.Token, "eyJ") {
		return Handshake{Query: Query(append(query, "token", c.Token)...)}
	}
	return Handshake{Query: Query(query...), Header: http.Header{"Authorization": {"Bearer " + c.Token}}}
}

// Dial opens a socket with exactly this handshake, and expects nothing of the hub's answer.
func (c Client) Dial(t testing.TB, wire Wire, handshake Handshake) *Socket {
	t.Helper()
	socket, status := c.TryDial(t, wire, handshake)
	require.Equal(t, http.StatusSwitchingProtocols, status)
	return socket
}

// TryDial is Dial for an upgrade that may be refused. It returns the response's status, and a socket if that is 101.
func (c Client) TryDial(t testing.TB, wire Wire, handshake Handshake) (*Socket, int) {
	t.Helper()
	dialer := websocket.Dialer{HandshakeTimeout: Patience}
	conn, response, err := dialer.Dial("ws"+strings.TrimPrefix(c.url, "http")+wire.path()+handshake.Query, handshake.Header)
	require.NotNil(t, response, err)
	require.NoError(t, response.Body.Close())
	if err != nil {
		return nil, response.StatusCode
	}
	// With a fixed buffer, the kernel cannot hide a stalled reader from the hub.
	require.NoError(t, conn.NetConn().(*net.TCPConn).SetReadBuffer(256<<10))
	socket := &Socket{wire: wire, conn: conn, calls: map[int]call{}, arrived: make(chan struct{}, 1), ended: make(chan struct{})}
	if wire == SocketIO {
		_, open, err := conn.ReadMessage()
		require.NoError(t, err)
		require.Regexp(t, `^0\{`, string(open))
		require.NoError(t, socket.Write("40/agents,"+handshake.Auth))
	}
	go socket.read(t)
	t.Cleanup(socket.Close)
	return socket, response.StatusCode
}

func (s *Socket) read(t testing.TB) {
	defer close(s.ended)
	for {
		_, text, err := s.conn.ReadMessage()
		if closed, ok := errors.AsType[*websocket.CloseError](err); ok {
			s.ending.CloseCode = closed.Code
		}
		switch {
		case err != nil, s.wire == SocketIO && string(text) == "1":
			return
		case s.wire == SocketIO && bytes.HasPrefix(text, []byte("41/agents")):
			s.ending.Disconnected = true
			return
		case s.wire == SocketIO && string(text) == "2":
			_ = s.Write("3") // a broken connection shows in the next read
		case s.wire == SocketIO && bytes.HasPrefix(text, []byte("40/agents,")):
		default:
			if err := s.receive(text); err != nil {
				t.Errorf("the hub sent %.500s\nwhich asyncapi.yaml does not allow: %v", text, err)
			}
		}
	}
}

func (s *Socket) receive(text []byte) error {
	s.reading.Lock()
	defer s.reading.Unlock()
	received, err := s.wire.decode(text)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if received.Ack != 0 {
		waiting, found := s.calls[received.Ack]
		if !found {
			return errors.New("no event awaits this acknowledgement")
		}
		delete(s.calls, received.Ack)
		waiting.ack <- received.Data
		return apidoc.CheckAck(waiting.event, received.Data)
	}
	s.events = append(s.events, received.Event)
	select {
	case s.arrived <- struct{}{}:
	default:
	}
	return apidoc.CheckEvent(received.Name, received.Data)
}
