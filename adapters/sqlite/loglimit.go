package sqlite

import (
	"context"
	"database/sql"
	"fmt"
	"time"
)

const (
	pageBytes = 4096
	// The write-ahead log is checkpointed at a size between these two. A long log is faster.
	shortestLog = 256 * pageBytes
	longestLog  = 16000 * pageBytes
)

// logLimit keeps the write-ahead log from using up a small disk. A full disk could not
// be freed by a checkpoint, since that first needs space in the database file.
type logLimit struct {
	folder     string
	lastAdjust time.Time
}

// adjust gives the log a sixteenth of the free space. Only the writer calls it.
func (l *logLimit) adjust(writer *sql.Conn) {
	if time.Since(l.lastAdjust) < time.Second {
		return
	}
	l.lastAdjust = time.Now()
	size := min(max(freeBytes(l.folder)/16, shortestLog), longestLog)
	pragmas := fmt.Sprintf("PRAGMA wal_autocheckpoint = %d; PRAGMA journal_size_limit = %d", size/pageBytes, 2*size)
	_, _ = writer.ExecContext(context.Background(), pragmas) // a broken connection fails the next statement
}
