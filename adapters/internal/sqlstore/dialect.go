package sqlstore

import (
	"context"
	"database/sql"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/adapters/internal/searchtext"
)

// Dialect is what differs between the databases.
type Dialect interface {
	// Name is the folder of the dialect's migrations.
	Name() string
	// Unavailable reports whether err means that the database cannot be used for now.
	Unavailable(err error) bool
	// OutOfSpace reports whether err means that the disk takes no more.
	OutOfSpace(err error) bool
	// Clock is an SQL expression for the time, in Unix milliseconds, at the moment that it is evaluated.
	Clock() string
	// KeepsPrepared reports whether a prepared statement outlives its transaction.
	KeepsPrepared() bool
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

	// DropWords removes messages from both full-text indexes. The caller holds the lock of searchCounter.
	DropWords(ctx context.Context, tx bun.IDB, positions []int64) error
	// MatchTerms makes the query select from the workspace's messages below a pos that hold
	// all the terms, newest first. They are named m, and have at least pos and room_id.
	MatchTerms(query *bun.SelectQuery, workspaceID string, terms []searchtext.Term, before int64) *bun.SelectQuery
	// MatchWords is MatchTerms for the old index, which is not divided by workspace.
	MatchWords(query *bun.SelectQuery, words []string, before int64) *bun.SelectQuery
}
