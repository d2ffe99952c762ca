package sqlstore

import (
	"context"
	"database/sql/driver"
	"errors"
	"strings"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

var (
	errNoTransaction     = errors.New("sqlstore: a write or lock outside a transaction")
	errNestedTransaction = errors.New("sqlstore: a transaction inside a transaction")
)

// Tx is a dialect's transaction. Its methods are the statements that run for every message and
// token, so they are prepared statements and do not use bun. A dialect may buffer writes to save
// round trips, so a failed write may be reported only by Commit.
type Tx interface {
	// LockHeads locks the rooms in the order of their ids, and returns their heads.
	LockHeads(ctx context.Context, roomIDs []string) (map[string]messaging.Head, error)
	// MoveHeads locks and changes the rooms in the order given, and fails if a head is not at its From.
	MoveHeads(ctx context.Context, moves []Move) error
	// Insert adds the rows in their order.
	Insert(ctx context.Context, table *Table, rows []Row) error
	// Exec runs a statement, whose placeholders are ?, once for each row of arguments.
	Exec(ctx context.Context, statement string, arguments []Row) error
	// Query is Exec, and gives read each row found, which it must not keep, with the index of the arguments that found it.
	Query(ctx context.Context, statement string, arguments []Row, read func(index int, found Row)) error
	// IndexWords adds documents to the full-text index.
	IndexWords(ctx context.Context, documents []Document) error
	// Flush sends the buffered writes, before bun uses the connection. If it fails, all later calls fail too.
	Flush(ctx context.Context)
	Commit(ctx context.Context) error
	// End rolls back unless Commit succeeded, and leaves the connection fit for reuse or closed.
	End()
}

// Move is a change of a room's LastSeq and AgentTurns.
type Move struct {
	RoomID   string
	From, To messaging.Head
}

// Document is the searchable form of a message.
type Document struct {
	Pos                 int64
	WorkspaceID, RoomID string
	// Words are the terms to index, separated by spaces.
	Words string
}

// Table describes the rows that Tx.Insert takes.
type Table struct {
	Name    string
	Columns []string
	// Types holds text, bigint or bytea for each column.
	Types []string
}

// Row holds a string, an int64 or a []byte for each column of a Table. Text and numbers may be nil.
type Row []driver.Value

// newTable takes each column as "name type", or just "name" for text.
func newTable(name string, columns ...string) *Table {
	table := &Table{Name: name}
	for _, column := range columns {
		words := append(strings.Fields(column), "text")
		table.Columns, table.Types = append(table.Columns, words[0]), append(table.Types, words[1])
	}
	return table
}

type txKey struct{ store *Store }

type openTx struct {
	Tx
	conn bun.Conn
}

func (s *Store) InTx(ctx context.Context, work func(ctx context.Context) error) error {
	if s.inTx(ctx) {
		return errNestedTransaction
	}
	// Ignore the caller's cancellation: if it interrupted a commit, we would not know whether the commit succeeded.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), queryTimeout)
	defer cancel()
	conn, err := s.writer.Conn(ctx)
	if err != nil {
		return s.translate(err)
	}
	defer conn.Close()
	tx, err := s.dialect.Begin(ctx, conn.Conn)
	if err != nil {
		return s.translate(err)
	}
	defer tx.End()
	if err := work(context.WithValue(ctx, txKey{s}, &openTx{tx, conn})); err != nil {
		return err
	}
	return s.translate(tx.Commit(ctx))
}

func (s *Store) inTx(ctx context.Context) bool { return ctx.Value(txKey{s}) != nil }

// db returns the connection of the context's transaction, or else the readers.
func (s *Store) db(ctx context.Context) bun.IDB {
	tx, ok := ctx.Value(txKey{s}).(*openTx)
	if !ok {
		return s.reader
	}
	tx.Flush(ctx)
	return tx.conn
}

// withTx calls run with the context's transaction.
func (s *Store) withTx(ctx context.Context, run func(Tx) error) error {
	tx, ok := ctx.Value(txKey{s}).(*openTx)
	if !ok {
		return errNoTransaction
	}
	return s.translate(run(tx))
}

func (s *Store) insert(ctx context.Context, table *Table, rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	return s.withTx(ctx, func(tx Tx) error { return tx.Insert(ctx, table, rows) })
}
