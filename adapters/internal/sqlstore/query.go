package sqlstore

import (
	"context"
	"database/sql"
	"errors"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/ports"
)

// chunkSize bounds the rows or ids in one statement.
const chunkSize = 1000

type scanner interface {
	Scan(ctx context.Context, dest ...any) error
}

type execer interface {
	Exec(ctx context.Context, dest ...any) (sql.Result, error)
}

// scan runs a query that reads.
func (s *Store) scan(ctx context.Context, query scanner, dest ...any) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	return s.translate(query.Scan(ctx, dest...))
}

// scanInTx runs a query that writes or locks as well as reads.
func (s *Store) scanInTx(ctx context.Context, query scanner, dest ...any) error {
	if !s.inTx(ctx) {
		return errNoTransaction
	}
	return s.translate(query.Scan(ctx, dest...))
}

// execCount runs a statement that writes, and returns how many rows it changed.
func (s *Store) execCount(ctx context.Context, query execer) (int, error) {
	if !s.inTx(ctx) {
		return 0, errNoTransaction
	}
	result, err := query.Exec(ctx)
	if err != nil {
		return 0, s.translate(err)
	}
	count, err := result.RowsAffected()
	return int(count), s.translate(err)
}

// exec runs a statement that writes.
func (s *Store) exec(ctx context.Context, query execer) error {
	_, err := s.execCount(ctx, query)
	return err
}

// insertNew inserts the model unless that would break a unique index, which leaves the transaction usable.
func (s *Store) insertNew(ctx context.Context, model any) (bool, error) {
	count, err := s.execCount(ctx, s.db(ctx).NewInsert().Model(model).On("CONFLICT DO NOTHING").Returning("NULL"))
	return count > 0, err
}

// count returns how many rows the query selects.
func (s *Store) count(ctx context.Context, query *bun.SelectQuery) (int, error) {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	total, err := query.Count(ctx)
	return int(total), s.translate(err)
}

// scanPage reads one page into the query's model, and returns how many rows there are in all.
func (s *Store) scanPage(ctx context.Context, query *bun.SelectQuery, page ports.Page) (int, error) {
	total, err := s.count(ctx, query)
	if err != nil {
		return 0, err
	}
	if page.Limit > 0 {
		query = query.Limit(int64(page.Limit)).Offset(int64(page.Offset))
	}
	return total, s.scan(ctx, query)
}

// addToCounter adds to a counter and returns its new value. The counter stays locked until the transaction ends.
func (s *Store) addToCounter(ctx context.Context, counter string, by int64) (int64, error) {
	value, _, err := s.addToCounterAt(ctx, counter, by)
	return value, err
}

// counter reads a counter without locking it.
func (s *Store) counter(ctx context.Context, name string) (int64, error) {
	var value int64
	err := s.scan(ctx, s.db(ctx).NewRaw("SELECT coalesce(max(value), 0) FROM counters WHERE name = ?", name), &value)
	return value, err
}

// stablePosition returns a pos of the table at or below which no new row can appear, and which covers every row
// committed before the call. The result is at least known, which must be a stable position too.
func (s *Store) stablePosition(ctx context.Context, table string, known int64) (int64, error) {
	var pos int64
	if err := s.scan(ctx, s.reader.NewRaw("SELECT coalesce(max(pos), 0) FROM ?", bun.Ident(table)), &pos); err != nil || pos <= known {
		return known, err
	}
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	return pos, s.translate(s.dialect.AwaitWriters(ctx, s.reader, table))
}

// orMissing replaces the error of a query that found no row.
func orMissing(err, missing error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return missing
	}
	return err
}

// whereSet narrows the query to a column's value, unless the value is empty.
func whereSet[T ~string](query *bun.SelectQuery, column string, value T) {
	if value != "" {
		query.Where("? = ?", bun.Ident(column), string(value))
	}
}

func convert[From, To any](items []From, one func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = one(item)
	}
	return converted
}
