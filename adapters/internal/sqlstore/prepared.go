package sqlstore

import (
	"context"
	"database/sql"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/stamp"
)

// selectByID starts a query for the rows whose column holds one of the ids. For a single UUID it is a prepared
// statement, since a login makes several such reads, and parsing one costs more than running it. The
// rest of the query must be constant, because every text that it takes stays prepared.
func (s *Store) selectByID(ctx context.Context, column bun.Ident, ids ...string) *bun.SelectQuery {
	if len(ids) != 1 || !stamp.IsID(ids[0]) || s.inTx(ctx) || !s.dialect.KeepsPrepared() {
		return s.db(ctx).NewSelect().Where("? IN (?)", column, bun.List(ids))
	}
	return s.reader.NewSelect().Conn(preparedReader{s.reader.DB, s, ids[0]}).Where("? = $1", column)
}

// preparedReader runs bun's query as a prepared statement with one argument.
type preparedReader struct {
	*sql.DB
	store    *Store
	argument string
}

func (r preparedReader) QueryContext(ctx context.Context, query string, _ ...any) (*sql.Rows, error) {
	statement, known := r.store.prepared.Load(query)
	if !known {
		fresh, err := r.PrepareContext(ctx, query)
		if err != nil {
			return nil, err
		}
		if statement, known = r.store.prepared.LoadOrStore(query, fresh); known {
			defer fresh.Close()
		}
	}
	return statement.(*sql.Stmt).QueryContext(ctx, r.argument) //nolint:sqlclosecheck // The statement is kept until the pool closes.
}
