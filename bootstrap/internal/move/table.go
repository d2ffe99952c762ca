package move

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
)

type column struct {
	Name    string
	Boolean bool
	// Sequence is set for an identity column.
	Sequence *string
}

func (m mover) copyTable(ctx context.Context, table string) error {
	described, _ := m.to.Query(ctx, `
		SELECT attname, atttypid = 'boolean'::regtype, pg_get_serial_sequence($1, attname) FROM pg_attribute
		WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''`, quote(table))
	columns, err := pgx.CollectRows(described, pgx.RowToStructByPos[column])
	if err != nil {
		return err
	}
	var expected, arrived int64
	count := "SELECT count(*) FROM " + quote(table)
	if err := m.from.QueryRowContext(ctx, count).Scan(&expected); err != nil {
		return err
	}
	if err := m.copyRows(ctx, table, columns, expected); err != nil {
		return err
	}
	if err := m.to.QueryRow(ctx, count).Scan(&arrived); err != nil {
		return err
	}
	if arrived != expected {
		return fmt.Errorf("SQLite has %d rows, and PostgreSQL %d", expected, arrived)
	}
	m.progress.tableDone(table, arrived)
	return m.advanceSequences(ctx, table, columns)
}

func (m mover) copyRows(ctx context.Context, table string, columns []column, total int64) error {
	names, quoted := make([]string, len(columns)), make([]string, len(columns))
	values, targets := make([]any, len(columns)), make([]any, len(columns))
	for i, c := range columns {
		names[i], quoted[i], targets[i] = c.Name, quote(table)+"."+quote(c.Name), &values[i]
	}
	rows, err := m.from.QueryContext(ctx, "SELECT "+strings.Join(quoted, ", ")+" FROM "+quote(table)) //nolint:gosec // Quoted names from the schema.
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	var done int64
	_, err = m.to.CopyFrom(ctx, pgx.Identifier{table}, names, pgx.CopyFromFunc(func() ([]any, error) {
		if !rows.Next() {
			return nil, rows.Err()
		}
		err := rows.Scan(targets...)
		for i, c := range columns {
			values[i] = c.convert(values[i])
		}
		done++
		m.progress.rowDone(table, done, total)
		return values, err
	}))
	return err
}

func (c column) convert(value any) any {
	if number, ok := value.(int64); ok && c.Boolean {
		return number != 0
	}
	if bytes, ok := value.([]byte); ok && bytes == nil { // an empty blob, which is not NULL
		return []byte{}
	}
	return value
}

// advanceSequences sets each sequence above every value that SQLite has used, including those of deleted rows.
func (m mover) advanceSequences(ctx context.Context, table string, columns []column) error {
	for _, c := range columns {
		if c.Sequence == nil {
			continue
		}
		var last int64
		query := "SELECT max(coalesce(max(" + quote(c.Name) + "), 0), coalesce((SELECT seq FROM sqlite_sequence WHERE name = ?), 0)) FROM " + quote(table)
		if err := m.from.QueryRowContext(ctx, query, table).Scan(&last); err != nil {
			return err
		}
		if _, err := m.to.Exec(ctx, "SELECT setval($1::text::regclass, $2, false)", *c.Sequence, last+1); err != nil {
			return err
		}
	}
	return nil
}
