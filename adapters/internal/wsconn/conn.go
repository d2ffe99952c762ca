package wsconn

import (
	"context"
	"log/slog"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/olahol/melody"
)

const (
	// CloseWait is how long a closing connection may take to deliver what is queued.
	CloseWait = 5 * time.Second
	// maxReason is what a close frame has room for after its code.
	maxReason = 123
)

// Handler receives what happens on one connection, one call at a time.
type Handler interface {
	// Message may block and may keep data. It is not called after Close or Abort.
	Message(data []byte, binary bool)
	// Closed is called exactly once, after the last Message, even if that one panicked.
	Closed()
}

// Conn is one WebSocket connection. Its methods are safe for concurrent use, never call the
// Handler, and except for Drained never block.
type Conn struct {
	server       *Server
	session      *melody.Session
	queue        Queue
	batchingConn batchingConn

	upgraded chan bool      // tells Accept how the upgrade went
	opening  sync.WaitGroup // blocks melody's read loop until handler is set
	handler  Handler
	closing  atomic.Bool

	mu         sync.Mutex
	closeFrame []byte
	closeTimer *time.Timer
}

// Send queues text messages, which must not change afterwards. It skips none:
// a connection with more than MaxUnsent bytes waiting is aborted.
func (c *Conn) Send(messages ...[]byte) { c.queue.Send(messages...) }

// Push is Send for messages that may be binary.
func (c *Conn) Push(messages ...Message) { c.queue.Push(messages...) }

// Drained waits until little is left to send. It returns ErrClosed once the connection is closing.
func (c *Conn) Drained(ctx context.Context) error { return c.queue.Drained(ctx) }

// Meter sets a function that is called with the number of incoming bytes as they are read, before a message is complete.
func (c *Conn) Meter(count func(bytes int)) { c.batchingConn.meter.Store(&count) }

// Close sends what is queued and then a close frame, giving up after CloseWait.
func (c *Conn) Close(code int, reason string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closing.Swap(true) {
		return
	}
	c.closeFrame = melody.FormatCloseMessage(code, strings.ToValidUTF8(reason[:min(len(reason), maxReason)], ""))
	c.closeTimer = time.AfterFunc(CloseWait, c.Abort)
	c.queue.Seal()
}

// Abort drops what is queued and resets the connection.
func (c *Conn) Abort() {
	c.closing.Store(true)
	c.queue.Discard()
	go c.batchingConn.reset()
}

func (c *Conn) receive(data []byte, binary bool) {
	c.opening.Wait()
	if c.closing.Load() {
		return
	}
	c.recoverPanic(func() { c.handler.Message(data, binary) })
	// No pong can be read while the handler runs, so that time must not count against the client.
	_ = c.batchingConn.SetReadDeadline(time.Now().Add(c.server.melody.Config.PongWait))
}

// finish runs when melody's read loop has ended.
func (c *Conn) finish() {
	c.mu.Lock()
	c.closing.Store(true)
	if c.closeTimer != nil {
		c.closeTimer.Stop()
	}
	c.mu.Unlock()
	c.queue.Discard()
	c.opening.Wait()
	if c.handler != nil {
		c.recoverPanic(c.handler.Closed)
	}
	c.batchingConn.release()
}

func (c *Conn) recoverPanic(call func()) {
	if Panics(c.server.logger, call) {
		c.Close(melody.CloseInternalServerErr, "internal error")
	}
}

// Panics runs call and reports whether it panicked, which it logs.
func Panics(logger *slog.Logger, call func()) (panicked bool) {
	defer func() {
		if cause := recover(); cause != nil {
			logger.Error("socket handler panicked", "cause", cause, "stack", string(debug.Stack()))
			panicked = true
		}
	}()
	call()
	return false
}
