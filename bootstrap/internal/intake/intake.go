// Package intake bounds the memory held by requests that are still arriving.
//
// Anyone can send most of a large header or body and then stop. So a request larger than freeBytes needs one of a few
// slots, and the server reads no more of it until it has one. Ordinary requests never wait.
package intake

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

const (
	freeBytes = 16 << 10
	slots     = 32
	// slotTimeout is how long a request may keep its slot while others wait.
	slotTimeout = 2 * time.Second
)

type connKey struct{}

// Guard takes over the server's ConnContext and ConnState, and returns the listener to serve, or to put TLS on.
func Guard(server *http.Server, listener net.Listener) net.Listener {
	next := server.Handler
	server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch c, guarded := r.Context().Value(connKey{}).(*conn); {
		case !guarded:
		case r.ContentLength == 0:
			c.release()
		default:
			r = new(*r) // net/http looks at the type of the original's body
			r.Body = body{r.Body, c}
		}
		next.ServeHTTP(w, r)
	})
	server.ConnContext = func(ctx context.Context, c net.Conn) context.Context {
		return context.WithValue(ctx, connKey{}, belowTLS(c))
	}
	server.ConnState = func(accepted net.Conn, state http.ConnState) {
		if c, guarded := belowTLS(accepted).(*conn); guarded && state != http.StateActive {
			c.hijacked.Store(state == http.StateHijacked)
			c.streaming.Store(false)
			c.release()
		}
	}
	return &limiter{Listener: listener, slots: make(chan struct{}, slots)}
}

func belowTLS(c net.Conn) net.Conn {
	if encrypted, ok := c.(*tls.Conn); ok {
		return encrypted.NetConn()
	}
	return c
}

type limiter struct {
	net.Listener
	slots   chan struct{}
	waiting atomic.Int64
}

func (g *limiter) Accept() (net.Conn, error) {
	accepted, err := g.Listener.Accept()
	if tcp, ok := accepted.(*net.TCPConn); ok {
		return &conn{TCPConn: tcp, limiter: g}, nil
	}
	return accepted, err
}

// conn embeds the concrete type to keep its options and vectored writes.
type conn struct {
	*net.TCPConn
	limiter *limiter
	// hijacked marks a socket, which has limits of its own.
	hijacked atomic.Bool
	// streaming marks a request whose handler passes the body on as it comes.
	streaming atomic.Bool

	mu       sync.Mutex
	received int
	// eviction is set while the request has a slot.
	eviction *time.Timer
}

func (c *conn) Read(into []byte) (int, error) {
	n, err := c.TCPConn.Read(into)
	if !c.hijacked.Load() && !c.streaming.Load() {
		c.charge(n)
	}
	return n, err
}

func (c *conn) charge(bytes int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.received += bytes; c.received <= freeBytes || c.eviction != nil {
		return
	}
	c.limiter.waiting.Add(1)
	c.limiter.slots <- struct{}{}
	c.limiter.waiting.Add(-1)
	c.eviction = time.AfterFunc(slotTimeout, c.closeIfOthersWait)
}

func (c *conn) closeIfOthersWait() {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.eviction == nil:
	case c.limiter.waiting.Load() > 0:
		_ = c.Close()
	default:
		c.eviction.Reset(slotTimeout / 4)
	}
}

// release frees the slot when the whole request has been read.
func (c *conn) release() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.received = 0; c.eviction != nil {
		c.eviction.Stop()
		c.eviction = nil
		<-c.limiter.slots
	}
}

type body struct {
	io.ReadCloser
	conn *conn
}

// Stream is for a handler that knows its caller and holds little of the body, such as an upload. The request then needs no slot.
func (b body) Stream() {
	b.conn.streaming.Store(true)
	b.conn.release()
}

func (b body) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	if err != nil {
		b.conn.release()
	}
	return n, err
}
