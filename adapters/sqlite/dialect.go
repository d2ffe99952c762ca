package sqlite

import (
	"context"
	"errors"
	"slices"

	"github.com/uptrace/bun"
	driver "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

// dialect needs no locks of its own: a transaction holds the whole database from its start.
type dialect struct {
	statements  *statements
	cache       *pageCache
	log         *logLimit
	checkpoints *checkpointer
}

func (dialect) Name() string { return "sqlite" }

func (dialect) KeepsPrepared() bool { return true }

func (dialect) Unavailable(err error) bool {
	failure, ok := errors.AsType[*driver.Error](err)
	if !ok {
		return false
	}
	const primaryCode = 0xff
	switch failure.Code() & primaryCode {
	case codes.SQLITE_BUSY, codes.SQLITE_LOCKED, codes.SQLITE_NOMEM, codes.SQLITE_READONLY, codes.SQLITE_INTERRUPT,
		codes.SQLITE_IOERR, codes.SQLITE_FULL, codes.SQLITE_CANTOPEN:
		return true
	default:
		return false
	}
}

func (dialect) LockSchema(context.Context, bun.IDB) error { return nil }

func (dialect) ForUpdate(query *bun.SelectQuery) *bun.SelectQuery { return query }

func (dialect) AwaitWriters(context.Context, bun.IDB, string) error { return nil }

func (dialect) EndAbandoned(context.Context, bun.IDB) error { return nil }

// OutOfSpace includes a failed write or flush, which is how a quota or a limit on file size shows.
func (dialect) OutOfSpace(err error) bool {
	failure, ok := errors.AsType[*driver.Error](err)
	return ok && slices.Contains([]int{codes.SQLITE_FULL, codes.SQLITE_IOERR_WRITE, codes.SQLITE_IOERR_FSYNC, codes.SQLITE_IOERR_SHMSIZE}, failure.Code())
}
