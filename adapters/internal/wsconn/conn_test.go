package wsconn

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// numbered returns n, padded to size bytes.
func numbered(n, size int) []byte {
	digits := strconv.Itoa(n)
	return []byte(digits + strings.Repeat(" ", size-len(digits)))
}

func TestFramesOfEverySizeAndKindArriveIntact(t *testing.T) {
	client, server := start(t, Options{}, echo).dial()
	var messages []Message
	for _, size := range []int{1, 0, 125, 126, 4096, 65535, 65536, 3, 1 << 20} {
		data := bytes.Repeat([]byte("x"), size)
		messages = append(messages, Message{Data: data}, Message{Data: data, Binary: true})
	}
	server.Push(messages...)
	for _, want := range messages {
		kind, data, err := client.ReadMessage()
		require.NoError(t, err)
		require.Equal(t, want, Message{Data: data, Binary: kind == websocket.BinaryMessage})
	}
}

func TestFrameHeaderOfALargeMessage(t *testing.T) {
	assert.Equal(t, []byte{0x82, 127, 0, 0, 0, 0, 0, 1, 0, 0}, appendFrameHeader(nil, Message{Data: make([]byte, 1<<16), Binary: true}))
}

func TestABurstIsOneWrite(t *testing.T) {
	var writes atomic.Int64
	client, server := start(t, Options{}, echo, func(web *httptest.Server) {
		web.Listener = countingListener{web.Listener, &writes}
	}).dial()
	writes.Store(0)
	server.Send(slices.Repeat([][]byte{numbered(0, 400)}, 100)...)
	for range 100 {
		read(t, client)
	}
	assert.EqualValues(t, 1, writes.Load())
}

func TestConcurrentSendersLoseAndReorderNothing(t *testing.T) {
	const senders, each = 4, 5000
	client, server := start(t, Options{}, echo).dial()
	var group sync.WaitGroup
	for sender := range senders {
		group.Go(func() {
			for n := range each {
				server.Send(fmt.Appendf(nil, "%d%d", sender, n))
			}
		})
	}
	var next [senders]int
	for range senders * each {
		message := read(t, client)
		sender := message[0] - '0'
		require.Equal(t, strconv.Itoa(next[sender]), message[1:])
		next[sender]++
	}
	group.Wait()
}

func TestAStalledReaderIsClosedWithoutAGap(t *testing.T) {
	client, server := start(t, Options{}, echo).dial()
	const size, count = 1024, 2 * MaxUnsent / 1024
	for n := range count {
		server.Send(numbered(n, size))
	}
	receive(t, server.closed)
	require.ErrorIs(t, server.Drained(t.Context()), ErrClosed)
	for n := 0; ; n++ {
		_, data, err := client.ReadMessage()
		if err != nil {
			assert.Less(t, n, count)
			return
		}
		require.Equal(t, numbered(n, size), data)
	}
}

func TestDrainedPacesMoreThanTheQueueHolds(t *testing.T) {
	const size, count = 64 << 10, 3 * MaxUnsent / (64 << 10)
	client, _ := start(t, Options{}, func(conn *Conn, _ []byte, _ bool) {
		for n := range count {
			conn.Send(numbered(n, size))
			assert.NoError(t, conn.Drained(t.Context()))
		}
	}).dial()
	require.NoError(t, client.WriteMessage(websocket.TextMessage, nil))
	for n := range count {
		require.Equal(t, string(numbered(n, size)), read(t, client))
	}
}

func TestCloseFlushesFirstEvenWithUnreadInput(t *testing.T) {
	client, server := start(t, Options{}, func(conn *Conn, _ []byte, _ bool) {
		conn.Send(numbered(1, 1<<20), []byte("last"))
		conn.Close(4401, strings.Repeat("é", 100))
		conn.Send([]byte("too late"))
	}).dial()
	for range 50 {
		require.NoError(t, client.WriteMessage(websocket.TextMessage, numbered(0, 1000)))
	}
	assert.Len(t, read(t, client), 1<<20)
	assert.Equal(t, "last", read(t, client))
	requireCloseCode(t, client, 4401)
	receive(t, server.closed)
}

func TestAnOversizedMessageClosesWith1009(t *testing.T) {
	client, server := start(t, Options{MaxMessage: 2000}, echo).dial()
	require.NoError(t, client.WriteMessage(websocket.TextMessage, numbered(0, 2000)))
	assert.Len(t, read(t, client), 2000)
	require.NoError(t, client.WriteMessage(websocket.TextMessage, numbered(0, 2001)))
	requireCloseCode(t, client, websocket.CloseMessageTooBig)
	receive(t, server.closed)
}

func TestAPanicClosesOnlyItsConnection(t *testing.T) {
	h := start(t, Options{}, func(*Conn, []byte, bool) { panic("broken handler") })
	client, server := h.dial()
	other, otherServer := h.dial()
	require.NoError(t, client.WriteMessage(websocket.TextMessage, nil))
	requireCloseCode(t, client, websocket.CloseInternalServerErr)
	receive(t, server.closed)
	otherServer.Send([]byte("alive"))
	assert.Equal(t, "alive", read(t, other))
}

func TestClosedWaitsForTheRunningHandler(t *testing.T) {
	entered, release := make(chan struct{}), make(chan struct{})
	client, server := start(t, Options{}, func(*Conn, []byte, bool) {
		close(entered)
		<-release
	}).dial()
	require.NoError(t, client.WriteMessage(websocket.TextMessage, nil))
	receive(t, entered)
	server.Abort()
	requireGone(t, client)
	select {
	case <-server.closed:
		t.Error("Closed ran during Message")
	default:
	}
	close(release)
	receive(t, server.closed)
}

func requireGone(t *testing.T, client *websocket.Conn) {
	_, _, err := client.ReadMessage()
	require.Error(t, err)
	require.NotContains(t, err.Error(), "timeout")
}

func TestAClientThatAnswersNoPingIsDropped(t *testing.T) {
	client, server := start(t, Options{PingInterval: 200 * time.Millisecond}, echo).dial()
	pings := 0
	client.SetPingHandler(func(string) error { pings++; return nil })
	requireGone(t, client)
	receive(t, server.closed)
	assert.Positive(t, pings)
}

func TestAForeignOriginIsRefusedByDefault(t *testing.T) {
	assert.Equal(t, http.StatusForbidden, start(t, Options{}, echo).refusal(http.Header{"Origin": {"https://other.example"}}))
}

func TestShutdownFlushesThenRefuses(t *testing.T) {
	h := start(t, Options{}, echo)
	client, server := h.dial()
	server.Send([]byte("last"))
	stopped := make(chan error)
	go func() { stopped <- h.Shutdown(t.Context()) }()
	assert.Equal(t, "last", read(t, client))
	requireCloseCode(t, client, websocket.CloseGoingAway)
	require.NoError(t, client.Close())
	require.NoError(t, receive(t, stopped))
	receive(t, server.closed)
	assert.Equal(t, http.StatusServiceUnavailable, h.refusal(nil))
}

func TestShutdownAbortsWhenItsContextEnds(t *testing.T) {
	h := start(t, Options{}, echo)
	_, server := h.dial()
	server.Send(numbered(0, 3<<20))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, h.Shutdown(ctx), context.Canceled)
	receive(t, server.closed)
}
