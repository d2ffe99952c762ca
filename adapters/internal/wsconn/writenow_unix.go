//go:build unix

package wsconn

import "syscall"

// writeNow writes as much as the kernel accepts without blocking. It ignores
// errors: the next ordinary write gets them again.
func writeNow(socket syscall.RawConn, data []byte) (written int) {
	_ = socket.Write(func(fd uintptr) (done bool) {
		written, _ = syscall.Write(int(fd), data)
		return true
	})
	return max(written, 0)
}
