package sqlite

import (
	"context"
	"database/sql"
	"time"
)

const cacheResetInterval = 5 * time.Second

// pageCache keeps the writer from starving the readers. The driver's build of SQLite gives all
// connections one cache, in which a writer at its own limit takes the pages of idle readers and
// never returns them. Each row that a reader fetches then costs several reads of the file.
type pageCache struct{ lastReset time.Time }

// reset empties the cache now and then, which gives each connection its share back. Only the writer calls it.
func (c *pageCache) reset(writer *sql.Conn) {
	if time.Since(c.lastReset) >= cacheResetInterval {
		c.lastReset = time.Now()
		_, _ = writer.ExecContext(context.Background(), "PRAGMA shrink_memory") // a broken connection fails the next statement
	}
}
