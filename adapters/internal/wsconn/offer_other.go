//go:build !unix

package wsconn

import "syscall"

// writeNow takes nothing where a socket cannot be written without waiting.
func writeNow(syscall.RawConn, []byte) (written int) { return 0 }
