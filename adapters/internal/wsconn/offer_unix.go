//go:build unix

package wsconn

import "syscall"

// writeNow writes what the kernel takes without waiting. Any failure is left for an ordinary write to meet.
func writeNow(socket syscall.RawConn, data []byte) (written int) {
	_ = socket.Write(func(fd uintptr) (done bool) {
		written, _ = syscall.Write(int(fd), data)
		return true
	})
	return max(written, 0)
}
