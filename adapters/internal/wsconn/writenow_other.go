//go:build !unix

package wsconn

import "syscall"

// writeNow writes nothing on systems where it cannot avoid blocking.
func writeNow(syscall.RawConn, []byte) (written int) { return 0 }
