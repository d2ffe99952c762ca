package wsconn

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

const patience = 20 * time.Second

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// peer is the server's side of one test connection.
type peer struct {
	*Conn
	onMessage func(conn *Conn, data []byte, binary bool)
	closed    chan struct{}
	closings  atomic.Int32
}

func (p *peer) Message(data []byte, binary bool) { p.onMessage(p.Conn, data, binary) }

func (p *peer) Closed() {
	if p.closings.Add(1) == 1 {
		close(p.closed)
	}
}

func echo(conn *Conn, data []byte, binary bool) { conn.Push(Message{Data: data, Binary: binary}) }

type harness struct {
	*Server
	tb    testing.TB
	url   string
	peers chan *peer
}

func start(tb testing.TB, options Options, onMessage func(*Conn, []byte, bool), prepare ...func(*httptest.Server)) *harness {
	options.Logger = slog.New(slog.DiscardHandler)
	h := &harness{Server: NewServer(options), tb: tb, peers: make(chan *peer, 1)}
	web := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var p *peer
		if h.Accept(w, r, func(conn *Conn) Handler {
			p = &peer{Conn: conn, onMessage: onMessage, closed: make(chan struct{})}
			return p
		}) {
			h.peers <- p
		}
	}))
	for _, change := range prepare {
		change(web)
	}
	web.Start()
	h.url = "ws" + strings.TrimPrefix(web.URL, "http")
	tb.Cleanup(func() {
		ctx, cancel := context.WithTimeout(context.Background(), patience)
		defer cancel()
		require.NoError(tb, h.Shutdown(ctx))
		web.Close()
	})
	return h
}

func (h *harness) connect() *websocket.Conn {
	client, response, err := websocket.DefaultDialer.Dial(h.url, nil)
	require.NoError(h.tb, err)
	require.NoError(h.tb, response.Body.Close())
	return client
}

// dial returns both ends of a new connection, once the HTTP handler has returned from Accept.
func (h *harness) dial() (*websocket.Conn, *peer) {
	client := h.connect()
	require.NoError(h.tb, client.SetReadDeadline(time.Now().Add(patience)))
	server := receive(h.tb, h.peers)
	h.tb.Cleanup(func() {
		_ = client.Close()
		receive(h.tb, server.closed)
		require.EqualValues(h.tb, 1, server.closings.Load())
	})
	return client, server
}

func (h *harness) refusal(header http.Header) int {
	_, response, err := websocket.DefaultDialer.Dial(h.url, header)
	require.ErrorIs(h.tb, err, websocket.ErrBadHandshake)
	require.NoError(h.tb, response.Body.Close())
	return response.StatusCode
}

func receive[T any](tb testing.TB, from <-chan T) T {
	tb.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(patience):
		require.FailNow(tb, "nothing arrived")
		panic("unreachable")
	}
}

func read(tb testing.TB, client *websocket.Conn) string {
	tb.Helper()
	_, data, err := client.ReadMessage()
	require.NoError(tb, err)
	return string(data)
}

func requireCloseCode(tb testing.TB, client *websocket.Conn, code int) {
	tb.Helper()
	_, _, err := client.ReadMessage()
	require.True(tb, websocket.IsCloseError(err, code), "want close code %d, got %v", code, err)
}

// countingListener counts the writes to all its connections.
type countingListener struct {
	net.Listener
	writes *atomic.Int64
}

func (l countingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return countingConn{conn, l.writes}, err
}

type countingConn struct {
	net.Conn
	writes *atomic.Int64
}

func (c countingConn) Write(data []byte) (int, error) {
	c.writes.Add(1)
	return c.Conn.Write(data)
}
