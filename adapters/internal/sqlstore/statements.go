package sqlstore

import (
	"cmp"
	"context"
	"time"

	"github.com/uptrace/bun"
)

const (
	// boundLimit is an expression because SQLite prepares a statement anew whenever a plain LIMIT ? is bound.
	boundLimit    = " LIMIT ? + 0"
	upsertCounter = "INSERT INTO counters (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = counters.value + excluded.value"
)

// execEach runs a prepared statement once for each row of arguments.
func (s *Store) execEach(ctx context.Context, statement string, arguments []Row) error {
	if len(arguments) == 0 {
		return nil
	}
	return s.withTx(ctx, func(tx Tx) error { return tx.Exec(ctx, statement, arguments) })
}

// queryEach is execEach for a query. It gives read each row found, with the index of the arguments that found it.
func (s *Store) queryEach(ctx context.Context, statement string, arguments []Row, read func(index int, found Row)) error {
	if len(arguments) == 0 {
		return nil
	}
	return s.withTx(ctx, func(tx Tx) error { return tx.Query(ctx, statement, arguments, read) })
}

// queryRows runs a query through bun, in or outside a transaction, and gives read each row as queryEach does.
func (s *Store) queryRows(ctx context.Context, read func(found Row), query string, arguments ...any) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	rows, err := s.db(ctx).QueryContext(ctx, query, arguments...)
	if err != nil {
		return s.translate(err)
	}
	defer rows.Close()
	columns, err := rows.Columns()
	found, targets := make(Row, len(columns)), make([]any, len(columns))
	for i := range found {
		targets[i] = (*any)(&found[i])
	}
	for err == nil && rows.Next() {
		if err = rows.Scan(targets...); err == nil {
			read(found)
		}
	}
	return s.translate(cmp.Or(err, rows.Err()))
}

// clock is the database's time in Unix milliseconds, as an argument of a bun query.
func (s *Store) clock() bun.Safe { return bun.Safe("(SELECT " + s.dialect.Clock() + ")") }

// addToCounterAt is addToCounter, and also returns the database's time once the counter was locked.
func (s *Store) addToCounterAt(ctx context.Context, counter string, by int64) (value int64, now time.Time, err error) {
	err = s.queryEach(ctx, upsertCounter+" RETURNING value, "+s.dialect.Clock(), []Row{{counter, by}}, func(_ int, found Row) {
		value, now = found.number(0), found.time(1)
	})
	return value, now, err
}

// text reads a column, where NULL is empty.
func (r Row) text(column int) string {
	text, _ := r[column].(string)
	return text
}

// number reads a column, where NULL is zero.
func (r Row) number(column int) int64 {
	number, _ := r[column].(int64)
	return number
}

func (r Row) time(column int) time.Time { return millis(r.number(column)).time() }

func textRows(values []string) []Row {
	return convert(values, func(value string) Row { return Row{value} })
}
