package sqlstore

import (
	"context"

	"github.com/uptrace/bun"
)

// Dialect is what differs between the databases.
type Dialect interface {
	// Name is the folder of the dialect's migrations.
	Name() string
	// Unavailable reports whether err means that the database cannot be used for now.
	Unavailable(err error) bool
	// LockSchema makes other migrators wait until the transaction ends.
	LockSchema(ctx context.Context, tx bun.IDB) error
	// ForUpdate locks the rows that the query selects until the transaction ends.
	ForUpdate(query *bun.SelectQuery) *bun.SelectQuery
	// Settled returns a value of the table's pos column at or below which no row
	// will ever be added, and that covers every row committed before the call.
	// It is called outside any transaction.
	Settled(ctx context.Context, db bun.IDB, table string) (int64, error)

	// IndexWords adds documents to the full-text index.
	IndexWords(ctx context.Context, tx bun.IDB, documents []Document) error
	// DropWords removes documents from it.
	DropWords(ctx context.Context, tx bun.IDB, positions []int64) error
	// MatchWords makes the query select from the messages, as m, that hold all the words, newest first.
	MatchWords(query *bun.SelectQuery, words []string) *bun.SelectQuery
}

// Document is the searchable form of a message.
type Document struct {
	Pos int64
	// Words are lower-case letters, digits and marks, separated by spaces.
	Words string
}
