package socketio_test

import (
	"context"
	"encoding/json"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/agenthub-go/agenthub/adapters/socketio"
)

const patience = 20 * time.Second

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type requestKey struct{}

// member is the server's side of one socket.
type member struct {
	*socketio.Socket
	handshake      socketio.Handshake
	blocked        chan struct{} // the event "block" sends on it, then receives
	disconnected   chan struct{}
	disconnections atomic.Int32
}

func (m *member) Event(event socketio.Event) {
	switch event.Name {
	case "echo":
		m.EmitBinary("echo", event.Attachments, event.Args...)
	case "block":
		m.blocked <- struct{}{}
		<-m.blocked
	case "panic":
		panic("broken handler")
	}
	event.AckBinary(event.Attachments, event.Args...)
}

func (m *member) Disconnected() {
	if m.disconnections.Add(1) == 1 {
		close(m.disconnected)
	}
}

// harness serves the namespaces / and /other.
type harness struct {
	*socketio.Server
	t       *testing.T
	web     *httptest.Server
	members chan *member
}

func start(t *testing.T, options socketio.Options) *harness {
	t.Parallel()
	options.Logger = slog.New(slog.DiscardHandler)
	h := &harness{Server: socketio.NewServer(options), t: t, members: make(chan *member, 16)}
	for _, name := range []string{"/", "/other"} {
		h.Namespace(name, func(socket *socketio.Socket, handshake socketio.Handshake) socketio.Handler {
			m := &member{Socket: socket, handshake: handshake, blocked: make(chan struct{}), disconnected: make(chan struct{})}
			h.members <- m
			return m
		})
	}
	h.web = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), requestKey{}, r.URL.RawQuery)))
	}))
	t.Cleanup(func() {
		// With its context over, Shutdown does not wait for clients that have stopped polling.
		_ = h.Shutdown(t.Context())
		h.web.Close()
	})
	return h
}

// join connects the client to the main namespace.
func (h *harness) join(c client) *member {
	c.send("40")
	require.Regexp(h.t, `^40\{"sid":"\w+"\}$`, c.next())
	m := receive(h.t, h.members)
	h.t.Cleanup(func() { require.LessOrEqual(h.t, m.disconnections.Load(), int32(1)) })
	return m
}

// onEachTransport runs test with a client that has only opened its engine.io session.
func onEachTransport(t *testing.T, options socketio.Options, test func(*testing.T, *harness, client)) {
	t.Parallel()
	for name, open := range map[string]func(*harness) client{
		"websocket": func(h *harness) client { return h.openWebSocket() },
		"polling":   func(h *harness) client { return h.openPolling() },
		"upgraded":  func(h *harness) client { return h.openPolling().upgrade() },
	} {
		t.Run(name, func(t *testing.T) {
			h := start(t, options)
			test(t, h, open(h))
		})
	}
}

func receive[T any](t *testing.T, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(patience):
		require.FailNow(t, "nothing arrived")
	}
	return value
}

func raw(text string) json.RawMessage { return json.RawMessage(text) }
