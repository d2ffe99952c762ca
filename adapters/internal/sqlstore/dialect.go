package sqlstore

import (
	"context"
	"database/sql"

	"github.com/uptrace/bun"
)

// Dialect is what differs between the databases.
type Dialect interface {
	// Name is the folder of the dialect's migrations.
	Name() string
	// Unavailable reports whether err means that the database cannot be used for now.
	Unavailable(err error) bool
	// Clock is an SQL expression for the time, in Unix milliseconds, at the moment that it is evaluated.
	Clock() string
	// Begin starts a transaction on the connection.
	Begin(ctx context.Context, conn *sql.Conn) (Tx, error)
	// Close releases what the dialect keeps on the writer's connections.
	Close(writer *sql.DB) error
	// LockSchema makes other migrators wait until the transaction ends.
	LockSchema(ctx context.Context, tx bun.IDB) error
	// ForUpdate locks the rows that the query selects until the transaction ends.
	ForUpdate(query *bun.SelectQuery) *bun.SelectQuery
	// AwaitWriters waits for the transactions that are writing to the table now, if
	// their rows could still appear below a pos that is already visible.
	AwaitWriters(ctx context.Context, db bun.IDB, table string) error
	// EndAbandoned rolls back the transactions of nodes that have stopped in the middle of one.
	EndAbandoned(ctx context.Context, db bun.IDB) error

	// DropWords removes messages from the full-text index.
	DropWords(ctx context.Context, tx bun.IDB, positions []int64) error
	// MatchWords makes the query select from the messages, as m, that hold all the words, newest first.
	MatchWords(query *bun.SelectQuery, words []string) *bun.SelectQuery
}
