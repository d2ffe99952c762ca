package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/agenthub-go/agenthub/adapters/internal/sqlstore"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

const (
	rollbackTimeout = 3 * time.Second
	idle            = 'I' // the connection's status outside a transaction
)

// tx holds statements back until an answer is needed, and then sends them together.
// A batch of messages or tokens usually takes one round trip.
type tx struct {
	conn    *sql.Conn
	pending pgx.Batch
	failure error
	pooled  bool
	// usesIndexes is set once useIndexes is queued.
	usesIndexes bool
}

func (d dialect) Begin(_ context.Context, conn *sql.Conn) (sqlstore.Tx, error) {
	t := &tx{conn: conn, pooled: d.pooled}
	t.pending.Queue("BEGIN")
	if t.pooled {
		t.pending.Queue(writerSettings(true))
	}
	return t, nil
}

func (dialect) Close(*sql.DB) error { return nil }

func (t *tx) LockHeads(ctx context.Context, roomIDs []string) (map[string]messaging.Head, error) {
	const query = "SELECT id, last_seq, max_agent_turns, agent_turns FROM rooms WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE"
	heads := make(map[string]messaging.Head, len(roomIDs))
	t.pending.Queue(query, roomIDs).Query(func(rows pgx.Rows) error {
		var id string
		var head messaging.Head
		_, err := pgx.ForEachRow(rows, []any{&id, &head.LastSeq, &head.MaxAgentTurns, &head.AgentTurns}, func() error {
			heads[id] = head
			return nil
		})
		return err
	})
	t.Flush(ctx)
	return heads, t.failure
}

func (t *tx) MoveHeads(_ context.Context, moves []sqlstore.Move) error {
	ids, numbers := make([]string, len(moves)), make([]int64, 0, 5*len(moves))
	for i, m := range moves {
		ids[i] = m.RoomID
		numbers = append(numbers, m.From.LastSeq, int64(m.From.AgentTurns), int64(m.From.MaxAgentTurns), m.To.LastSeq, int64(m.To.AgentTurns))
	}
	t.pending.Queue("SELECT move_heads($1, $2)", ids, numbers)
	return t.failure
}

// Insert sends each column as one array, so that one prepared statement serves any number of rows.
func (t *tx) Insert(_ context.Context, table *sqlstore.Table, rows []sqlstore.Row) error {
	arrays, columns := make([]string, len(table.Columns)), make([]any, len(table.Columns))
	for i, kind := range table.Types {
		arrays[i] = fmt.Sprintf("unnest($%d::%s[])", i+1, kind)
		switch kind {
		case "bigint":
			columns[i] = column(rows, i, func(value int64, set bool) pgtype.Int8 { return pgtype.Int8{Int64: value, Valid: set} })
		case "bytea":
			columns[i] = column(rows, i, func(value []byte, _ bool) []byte { return value })
		default:
			columns[i] = column(rows, i, func(value string, set bool) pgtype.Text { return pgtype.Text{String: value, Valid: set} })
		}
	}
	t.pending.Queue("INSERT INTO "+table.Name+" ("+strings.Join(table.Columns, ", ")+") SELECT "+strings.Join(arrays, ", "), columns...)
	return t.failure
}

func column[From, To any](rows []sqlstore.Row, index int, convert func(value From, set bool) To) pgtype.FlatArray[To] {
	values := make([]To, len(rows))
	for i, row := range rows {
		value, set := row[index].(From)
		values[i] = convert(value, set)
	}
	return values
}

func (t *tx) IndexWords(_ context.Context, documents []sqlstore.Document) error {
	positions, words := make([]int64, len(documents)), make([]string, len(documents))
	workspaces, rooms := make([]string, len(documents)), make([]string, len(documents))
	for i, document := range documents {
		workspaces[i], rooms[i] = document.WorkspaceID, document.RoomID
		positions[i], words[i] = document.Pos, document.Words
	}
	t.pending.Queue(`
		INSERT INTO message_terms (pos, terms, workspace_id, room_id)
		SELECT unnest($1::bigint[]), array_to_tsvector(string_to_array(unnest($2::text[]), ' ')), unnest($3::text[]), unnest($4::text[])`,
		positions, words, workspaces, rooms)
	return t.failure
}

func (t *tx) Flush(ctx context.Context) {
	if t.failure != nil || t.pending.Len() == 0 {
		return
	}
	t.failure = t.with(func(conn *pgx.Conn) error {
		err := t.send(ctx, conn)
		// Without its BEGIN, what bun sends next would commit by itself.
		if err != nil && conn.PgConn().TxStatus() == idle {
			_ = conn.Close(ctx)
		}
		return err
	})
	t.pending = pgx.Batch{}
}

func (t *tx) send(ctx context.Context, conn *pgx.Conn) error {
	if t.pooled {
		return conn.SendBatch(ctx, &t.pending).Close()
	}
	for _, query := range t.pending.QueuedQueries {
		if _, err := conn.Prepare(ctx, query.SQL, query.SQL); err != nil { // once for each connection
			return err
		}
	}
	return conn.SendBatch(ctx, &t.pending).Close()
}

func (t *tx) Commit(ctx context.Context) error {
	t.pending.Queue("COMMIT").Exec(func(tag pgconn.CommandTag) error {
		if tag.String() != "COMMIT" {
			return pgx.ErrTxCommitRollback
		}
		return nil
	})
	t.Flush(ctx)
	return t.failure
}

func (t *tx) End() {
	_ = t.with(func(conn *pgx.Conn) error {
		if conn.IsClosed() || conn.PgConn().TxStatus() == idle {
			return nil
		}
		ctx, cancel := context.WithTimeout(context.Background(), rollbackTimeout)
		defer cancel()
		if _, err := conn.Exec(ctx, "ROLLBACK"); err != nil {
			return errors.Join(err, conn.Close(ctx))
		}
		return nil
	})
}

func (t *tx) with(use func(*pgx.Conn) error) error {
	return t.conn.Raw(func(conn any) error { return use(conn.(*stdlib.Conn).Conn()) })
}
