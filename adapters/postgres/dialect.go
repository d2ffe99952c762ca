package postgres

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/uptrace/bun"
)

type dialect struct {
	// pooled is Options.TransactionPooler.
	pooled bool
}

func (dialect) Name() string { return "postgres" }

func (d dialect) KeepsPrepared() bool { return !d.pooled }

// The SQLSTATE classes and codes of a server that is unreachable, overloaded, full, stopping or read-only.
var temporaryErrors = []string{"08", "25006", "25P03", "40", "53", "55P03", "57", "58"}

func (dialect) Unavailable(err error) bool {
	if _, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		return true
	}
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return slices.ContainsFunc(temporaryErrors, func(code string) bool { return strings.HasPrefix(failure.Code, code) })
	}
	_, network := errors.AsType[net.Error](err)
	return network || pgconn.SafeToRetry(err) || errors.Is(err, driver.ErrBadConn) ||
		errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
}

func (dialect) LockSchema(ctx context.Context, tx bun.IDB) error {
	_, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock(hashtext('agenthub schema'))")
	return err
}

// ForUpdate takes the lock that does not hold up foreign key checks.
func (dialect) ForUpdate(query *bun.SelectQuery) *bun.SelectQuery { return query.For("NO KEY UPDATE") }

// AwaitWriters handles positions that commit out of order. An insert locks its table before it
// takes a position. So once the transactions that hold that lock now have ended, no row can appear
// below a position seen before. This adds no cost to writers.
func (dialect) AwaitWriters(ctx context.Context, db bun.IDB, table string) error {
	earlier, err := writersOf(ctx, db, table)
	for pause := 2 * time.Millisecond; err == nil && len(earlier) > 0; pause = min(2*pause, 100*time.Millisecond) {
		time.Sleep(pause)
		var current []string
		current, err = writersOf(ctx, db, table)
		earlier = slices.DeleteFunc(earlier, func(tx string) bool { return !slices.Contains(current, tx) })
	}
	return err
}

func writersOf(ctx context.Context, db bun.IDB, table string) (transactions []string, err error) {
	err = db.NewRaw(`
		SELECT virtualtransaction FROM pg_locks
		WHERE relation = ?::regclass AND mode = 'RowExclusiveLock'
		  AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`, table).Scan(ctx, &transactions)
	return transactions, err
}

func (dialect) OutOfSpace(err error) bool {
	const diskFull = "53100"
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == diskFull
}
