//go:build linux || darwin

package sqlite

import (
	"math"

	"golang.org/x/sys/unix"
)

// freeBytes is how much a file in the folder may grow by, as far as can be told.
func freeBytes(folder string) uint64 {
	var disk unix.Statfs_t
	var fileSize unix.Rlimit
	if unix.Statfs(folder, &disk) != nil || unix.Getrlimit(unix.RLIMIT_FSIZE, &fileSize) != nil {
		return math.MaxUint64
	}
	return min(disk.Bavail*uint64(disk.Bsize), fileSize.Cur)
}
