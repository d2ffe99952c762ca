package sqlite

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/sqlstore"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

var errHeadMoved = errors.New("a room has changed meanwhile")

// statements holds what is prepared on the one writer's connection. Only the holder of that connection touches it.
type statements struct {
	conn     driver.Conn
	prepared map[string]driver.Stmt
}

func (s *statements) get(conn driver.Conn, query string) (statement driver.Stmt, err error) {
	if conn != s.conn { // the pool has replaced the connection
		s.close()
		s.conn, s.prepared = conn, map[string]driver.Stmt{}
	}
	if statement = s.prepared[query]; statement == nil {
		if statement, err = conn.Prepare(query); err == nil {
			s.prepared[query] = statement
		}
	}
	return statement, err
}

func (s *statements) close() {
	for _, statement := range s.prepared {
		_ = statement.Close() // only repeats the statement's last error
	}
	s.conn, s.prepared = nil, nil
}

// Close lets the connection really close, which checkpoints the log into the database file.
func (d dialect) Close(writer *sql.DB) error {
	if writer.Stats().OpenConnections == 0 {
		return nil
	}
	conn, err := writer.Conn(context.Background())
	if err != nil {
		return err
	}
	d.statements.close()
	return conn.Close()
}

// tx ignores contexts: its statements are short, and the driver would start a goroutine to watch each.
type tx struct {
	conn        *sql.Conn
	statements  *statements
	checkpoints *checkpointer
	committed   bool
}

func (d dialect) Begin(_ context.Context, conn *sql.Conn) (sqlstore.Tx, error) {
	d.cache.reset(conn)
	d.log.adjust(conn)
	t := &tx{conn: conn, statements: d.statements, checkpoints: d.checkpoints}
	if _, err := t.exec("BEGIN IMMEDIATE", nil); err != nil {
		t.End() // in case an earlier rollback failed
		return nil, err
	}
	return t, nil
}

func (t *tx) LockHeads(_ context.Context, roomIDs []string) (map[string]messaging.Head, error) {
	heads := make(map[string]messaging.Head, len(roomIDs))
	return heads, t.with("SELECT last_seq, max_agent_turns, agent_turns FROM rooms WHERE id = ?", func(statement driver.Stmt) error {
		row := make([]driver.Value, 3)
		for _, id := range roomIDs {
			if _, seen := heads[id]; seen {
				continue
			}
			rows, err := statement.(driver.StmtQueryContext).QueryContext(context.Background(), []driver.NamedValue{{Ordinal: 1, Value: id}})
			if err != nil {
				return err
			}
			if err = rows.Next(row); err == nil {
				heads[id] = messaging.Head{LastSeq: row[0].(int64), MaxAgentTurns: int(row[1].(int64)), AgentTurns: int(row[2].(int64))}
			} else if errors.Is(err, io.EOF) {
				err = nil
			}
			if err := errors.Join(err, rows.Close()); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *tx) MoveHeads(_ context.Context, moves []sqlstore.Move) error {
	rows := make([]sqlstore.Row, len(moves))
	for i, m := range moves {
		rows[i] = sqlstore.Row{m.To.LastSeq, int64(m.To.AgentTurns), m.RoomID, m.From.LastSeq, int64(m.From.AgentTurns), int64(m.From.MaxAgentTurns)}
	}
	changed, err := t.exec(`
		UPDATE OR FAIL rooms SET last_seq = ?, agent_turns = ?
		WHERE id = ? AND last_seq = ? AND agent_turns = ? AND max_agent_turns = ?`, rows...)
	if err == nil && changed != int64(len(moves)) {
		return errHeadMoved
	}
	return err
}

// Insert says OR FAIL because any failure ends the transaction anyway, and SQLite then keeps no undo log for each statement.
func (t *tx) Insert(_ context.Context, table *sqlstore.Table, rows []sqlstore.Row) error {
	_, err := t.exec("INSERT OR FAIL INTO "+table.Name+" ("+strings.Join(table.Columns, ", ")+") VALUES (?"+strings.Repeat(", ?", len(table.Columns)-1)+")", rows...)
	return err
}

func (t *tx) IndexWords(_ context.Context, documents []sqlstore.Document) error {
	rows := make([]sqlstore.Row, len(documents))
	for i, document := range documents {
		rows[i] = sqlstore.Row{document.Pos, document.Words}
	}
	_, err := t.exec("INSERT OR FAIL INTO message_terms (rowid, terms) VALUES (?, ?)", rows...)
	return err
}

func (t *tx) Flush(context.Context) {}

func (t *tx) Commit(context.Context) error {
	_, err := t.exec("COMMIT", nil)
	if t.committed = err == nil; t.committed {
		t.checkpoints.committed()
	}
	return err
}

func (t *tx) End() {
	if !t.committed {
		_, _ = t.exec("ROLLBACK", nil) // fails if an error has rolled back already
	}
}

// exec runs the statement once for each row of arguments.
func (t *tx) exec(query string, rows ...sqlstore.Row) (changed int64, err error) {
	err = t.with(query, func(statement driver.Stmt) error {
		var arguments []driver.NamedValue
		for _, row := range rows {
			arguments = arguments[:0]
			for i, value := range row {
				arguments = append(arguments, driver.NamedValue{Ordinal: i + 1, Value: value})
			}
			result, err := statement.(driver.StmtExecContext).ExecContext(context.Background(), arguments)
			if err != nil {
				return err
			}
			count, _ := result.RowsAffected() // known already, so it cannot fail
			changed += count
		}
		return nil
	})
	return changed, err
}

func (t *tx) with(query string, use func(driver.Stmt) error) error {
	return t.conn.Raw(func(conn any) error {
		statement, err := t.statements.get(conn.(driver.Conn), query)
		if err != nil {
			return err
		}
		return use(statement)
	})
}
