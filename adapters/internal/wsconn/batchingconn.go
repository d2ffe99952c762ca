package wsconn

import (
	"bufio"
	"crypto/tls"
	"encoding/binary"
	"io"
	"math"
	"net"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/gorilla/websocket"
)

const (
	// batchBytes is the most that one system call carries, unless a single message is larger.
	batchBytes = 60 << 10
	// batchCount keeps a batch's frame headers within the rest of the buffer.
	batchCount = 1000
	// kernelBuffer caps what the kernel holds for a stalled reader. Left alone it grows to
	// megabytes, which count against a container's memory but against no Budget.
	kernelBuffer = 128 << 10
	writeWait    = 30 * time.Second
	lingerWait   = time.Second
)

var writers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, 64<<10) }}

// batchingConn is the net.Conn that melody writes to. It turns a batch of messages
// into one write, and holds a buffer only during that write.
type batchingConn struct {
	net.Conn
	owner  *Conn
	socket syscall.RawConn // nil unless the connection is a bare socket

	batching atomic.Bool // a batch has begun, and finishBatch will follow
	closing  atomic.Bool
	meter    atomic.Pointer[func(bytes int)]

	mu   sync.Mutex
	held *bufio.Writer
	// failure is kept and fails all later writes, because the client would otherwise see a gap.
	failure error
}

// tcpOptions is a *net.TCPConn, or something that wraps one.
type tcpOptions interface {
	SetWriteBuffer(bytes int) error
	SetLinger(seconds int) error
}

func (w *batchingConn) belowTLS() net.Conn {
	if encrypted, ok := w.Conn.(*tls.Conn); ok {
		return encrypted.NetConn()
	}
	return w.Conn
}

func (w *batchingConn) attach(conn net.Conn) {
	w.Conn = conn
	if tcp, ok := w.belowTLS().(tcpOptions); ok {
		_ = tcp.SetWriteBuffer(kernelBuffer)
	}
	if bare, ok := conn.(syscall.Conn); ok {
		w.socket, _ = bare.SyscallConn()
	}
}

func (w *batchingConn) Read(into []byte) (int, error) {
	n, err := w.Conn.Read(into)
	if meter := w.meter.Load(); meter != nil {
		(*meter)(n)
	}
	return n, err
}

func (w *batchingConn) Write(frame []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.failure != nil {
		return 0, w.failure
	}
	n, err := w.buffer().Write(frame)
	if err != nil || !w.batching.Load() {
		err = w.flush()
	}
	return n, err
}

// tryWrite sends frames without blocking, or returns false if the socket accepts no bytes now. If it
// accepts only some, the rest is buffered and sent before anything else.
func (w *batchingConn) tryWrite(frames []byte) bool {
	if w.socket == nil || !w.mu.TryLock() {
		return false
	}
	defer w.mu.Unlock()
	if w.held != nil || w.failure != nil {
		return false
	}
	written := writeNow(w.socket, frames)
	if written > 0 && written < len(frames) {
		_, _ = w.buffer().Write(frames[written:]) // a short burst fits
		go func() {
			if _, err := w.Write(nil); err != nil {
				sender{w.owner}.writeFailed()
			}
		}()
	}
	return written > 0
}

// finishBatch frames messages behind the one that melody has just written, and sends them all.
func (w *batchingConn) finishBatch(messages []Message) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.batching.Store(false)
	if w.failure != nil {
		return w.failure
	}
	out := w.buffer()
	for _, message := range messages {
		// A bufio.Writer keeps its first error for Flush.
		_, _ = out.Write(appendFrameHeader(out.AvailableBuffer(), message))
		_, _ = out.Write(message.Data)
	}
	return w.flush()
}

func (w *batchingConn) buffer() *bufio.Writer {
	if w.held == nil {
		w.held = writers.Get().(*bufio.Writer)
		w.held.Reset(w.Conn)
		if !w.closing.Load() {
			_ = w.Conn.SetWriteDeadline(time.Now().Add(writeWait))
		}
	}
	return w.held
}

func (w *batchingConn) flush() error {
	w.failure = w.held.Flush()
	w.held.Reset(nil)
	writers.Put(w.held)
	w.held = nil
	if !w.closing.Load() {
		_ = w.Conn.SetWriteDeadline(time.Time{}) // an expired deadline would also fail tryWrite
	}
	return w.failure
}

// SetWriteDeadline ignores the deadline of a single frame: buffer sets one for each batch.
func (w *batchingConn) SetWriteDeadline(time.Time) error { return nil }

// SetReadDeadline does not let the client extend the life of a closing connection.
func (w *batchingConn) SetReadDeadline(deadline time.Time) error {
	if w.closing.Load() {
		return nil
	}
	return w.Conn.SetReadDeadline(deadline)
}

// Close ends only the sending half. Closing a socket with unread input resets it, and
// the client could lose the last messages and the close code. release does the rest.
func (w *batchingConn) Close() error {
	if w.closing.Swap(true) {
		return nil
	}
	_ = w.SetDeadline(time.Now().Add(lingerWait))
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.held != nil {
		_ = w.flush()
	}
	if conn, ok := w.Conn.(interface{ CloseWrite() error }); ok {
		return conn.CloseWrite()
	}
	return w.Conn.Close()
}

// release waits briefly for the client to close its side, then closes the socket.
func (w *batchingConn) release() {
	_ = w.Conn.SetReadDeadline(time.Now().Add(lingerWait))
	_, _ = io.Copy(io.Discard, w.Conn)
	_ = w.Conn.Close()
}

// reset frees the socket, and whatever the kernel holds for it, at once.
func (w *batchingConn) reset() {
	if tcp, ok := w.belowTLS().(tcpOptions); ok {
		_ = tcp.SetLinger(0)
	}
	_ = w.belowTLS().Close() // TLS would first wait to send its goodbye
}

// appendFrameHeader appends the header of an unfragmented server frame (RFC 6455, section 5.2).
func appendFrameHeader(header []byte, message Message) []byte {
	const final, length16, length64 = 0x80, 126, 127
	first := byte(final | websocket.TextMessage)
	if message.Binary {
		first = final | websocket.BinaryMessage
	}
	switch size := len(message.Data); {
	case size < length16:
		return append(header, first, byte(size))
	case size <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(header, first, length16), uint16(size))
	default:
		return binary.BigEndian.AppendUint64(append(header, first, length64), uint64(size))
	}
}
