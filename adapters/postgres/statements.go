package postgres

import (
	"context"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/agenthub-go/agenthub/adapters/internal/sqlstore"
)

// useIndexes keeps a plan that was made while a table was small from scanning it once it has grown,
// which a queue's tables do within seconds, long before their statistics say so.
const useIndexes = "SELECT set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true), set_config('jit', 'off', true)"

func (dialect) Clock() string { return "floor(extract(epoch FROM clock_timestamp()) * 1000)::bigint" }

func (t *tx) Exec(_ context.Context, statement string, arguments []sqlstore.Row) error {
	t.queueEach(statement, arguments, func(int, *pgx.QueuedQuery) {})
	return t.failure
}

func (t *tx) Query(ctx context.Context, statement string, arguments []sqlstore.Row, read func(int, sqlstore.Row)) error {
	var found sqlstore.Row
	t.queueEach(statement, arguments, func(index int, query *pgx.QueuedQuery) {
		query.Query(func(rows pgx.Rows) error {
			for rows.Next() {
				values, err := rows.Values()
				if err != nil {
					return err
				}
				found = found[:0]
				for _, value := range values {
					found = append(found, value)
				}
				read(index, found)
			}
			return rows.Err()
		})
	})
	t.Flush(ctx)
	return t.failure
}

func (t *tx) queueEach(statement string, arguments []sqlstore.Row, queued func(index int, query *pgx.QueuedQuery)) {
	if !t.usesIndexes {
		t.usesIndexes = true
		t.pending.Queue(useIndexes)
	}
	statement = numberPlaceholders(statement)
	for index, row := range arguments {
		values := make([]any, len(row))
		for i, value := range row {
			values[i] = value
		}
		queued(index, t.pending.Queue(statement, values...))
	}
}

func numberPlaceholders(statement string) string {
	var numbered strings.Builder
	for i, piece := range strings.Split(statement, "?") {
		if i > 0 {
			numbered.WriteString("$" + strconv.Itoa(i))
		}
		numbered.WriteString(piece)
	}
	return numbered.String()
}
