package sqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"

	"github.com/agenthub-go/agenthub/adapters/internal/sqlstore"
)

func (dialect) Clock() string { return "CAST(round(unixepoch('subsec') * 1000) AS INTEGER)" }

func (t *tx) Exec(_ context.Context, statement string, arguments []sqlstore.Row) error {
	_, err := t.exec(statement, arguments...)
	return err
}

func (t *tx) Query(_ context.Context, query string, arguments []sqlstore.Row, read func(int, sqlstore.Row)) error {
	return t.with(query, func(statement driver.Stmt) error {
		var named []driver.NamedValue
		for index, row := range arguments {
			named = named[:0]
			for i, value := range row {
				named = append(named, driver.NamedValue{Ordinal: i + 1, Value: value})
			}
			rows, err := statement.(driver.StmtQueryContext).QueryContext(context.Background(), named)
			if err != nil {
				return err
			}
			if err := errors.Join(readAll(rows, func(found sqlstore.Row) { read(index, found) }), rows.Close()); err != nil {
				return err
			}
		}
		return nil
	})
}

func readAll(rows driver.Rows, read func(sqlstore.Row)) error {
	found := make(sqlstore.Row, len(rows.Columns()))
	for {
		if err := rows.Next(found); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		read(found)
	}
}
