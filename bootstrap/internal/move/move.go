// Package move copies a hub from SQLite to PostgreSQL. It finds the tables,
// their columns and their order in the schema, so a new migration needs nothing here.
package move

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

var errNotEmpty = errors.New("DATABASE_URL: the database already holds a hub; move into an empty one")

// Copy fills a migrated database that holds at most a first admin, in one transaction, and checks its row
// counts before the commit. If the same data has been copied there before, it does nothing.
func Copy(ctx context.Context, source *sql.DB, databaseURL string, progress *Progress) error {
	snapshot, err := source.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = snapshot.Rollback() }()
	config, err := pgxpool.ParseConfig(databaseURL) // which knows the URL's pool_* parameters
	if err != nil {
		return err
	}
	config.ConnConfig.DefaultQueryExecMode = pgx.QueryExecModeDescribeExec // leaves no statement on a pooler's connection
	target, err := pgx.ConnectConfig(ctx, config.ConnConfig)
	if err != nil {
		return err
	}
	defer target.Close(ctx)
	return pgx.BeginFunc(ctx, target, func(tx pgx.Tx) error { return mover{snapshot, tx, progress}.run(ctx) })
}

type mover struct {
	from     *sql.Tx
	to       pgx.Tx
	progress *Progress
}

func (m mover) run(ctx context.Context) error {
	// A hub that starts during the copy blocks when it first reads the facts table.
	if _, err := m.to.Exec(ctx, `
		SET LOCAL client_encoding = 'UTF8'; SET LOCAL synchronous_commit = on; SET LOCAL statement_timeout = 0; LOCK TABLE facts`); err != nil {
		return err
	}
	origin, copied, err := m.checkTarget(ctx)
	if err != nil {
		return err
	}
	if copied {
		m.progress.Step("The rows were copied and counted by an earlier run")
		return nil
	}
	tables, err := m.tables(ctx)
	if err != nil {
		return err
	}
	names := make([]string, len(tables))
	for i, table := range tables {
		names[i] = quote(table)
	}
	if _, err := m.to.Exec(ctx, "TRUNCATE "+strings.Join(names, ", ")); err != nil { // migrations add rows of their own
		return err
	}
	for _, table := range tables {
		if err := m.copyTable(ctx, table); err != nil {
			return fmt.Errorf("copy %s: %w", table, err)
		}
	}
	// The search index differs between the databases, and without its counters it is built anew.
	if _, err := m.to.Exec(ctx, "DELETE FROM counters WHERE name LIKE 'search%'; ANALYZE "+strings.Join(names, ", ")); err != nil {
		return err
	}
	_, err = m.to.Exec(ctx, "INSERT INTO facts (name, value) VALUES ('moved from', $1)", origin)
	return err
}

// checkTarget reports whether the target is already a copy of the source. It identifies the
// source's state by the end of its audit log, which grows with every change.
func (m mover) checkTarget(ctx context.Context) (origin string, copied bool, err error) {
	err = m.from.QueryRowContext(ctx, `
		SELECT concat_ws(' ', (SELECT seq FROM sqlite_sequence WHERE name = 'audit_events'),
		                      (SELECT event_id FROM audit_events ORDER BY pos DESC LIMIT 1))`).Scan(&origin)
	if err != nil {
		return "", false, err
	}
	var used bool // a hub writes to the facts table at its first start
	err = m.to.QueryRow(ctx, "SELECT EXISTS (SELECT FROM facts), EXISTS (SELECT FROM facts WHERE name = 'moved from' AND value = $1)",
		origin).Scan(&used, &copied)
	if err == nil && used && !copied {
		err = m.checkReplaceable(ctx)
	}
	return origin, copied, err
}

// checkReplaceable accepts a stopped hub that was started by mistake, and where nobody did more than log in.
func (m mover) checkReplaceable(ctx context.Context) error {
	var holdsData, running bool
	err := m.to.QueryRow(ctx, `
		SELECT (SELECT count(*) FROM agents) > 1 OR (SELECT count(*) FROM workspaces) > 1
		       OR EXISTS (SELECT FROM rooms) OR EXISTS (SELECT FROM webhooks) OR EXISTS (SELECT FROM proposals)
		       OR EXISTS (SELECT FROM audit_events WHERE action NOT IN
		                  ('agent.created', 'credential.generated', 'token.issued', 'token.revoked', 'auth.failed', 'key.rotated')),
		       EXISTS (SELECT FROM nodes)`).Scan(&holdsData, &running)
	switch {
	case err != nil:
		return err
	case holdsData:
		return errNotEmpty
	case running:
		return errors.New("DATABASE_URL: a server is running on the database; stop it first, or if it was killed, start and stop it once")
	default:
		return nil
	}
}

// tables lists those that hold data, each after all that it refers to.
func (m mover) tables(ctx context.Context) (tables []string, err error) {
	rows, err := m.from.QueryContext(ctx, `
		WITH RECURSIVE level (name, depth) AS (
			SELECT name, 0 FROM pragma_table_list
			WHERE schema = 'main' AND type = 'table' AND name NOT GLOB 'sqlite_*' AND name <> 'schema_migrations'
			UNION
			SELECT parent."table", depth + 1 FROM level, pragma_foreign_key_list(level.name) AS parent
			WHERE parent."table" <> level.name AND depth < 100)
		SELECT name FROM level GROUP BY name ORDER BY max(depth) DESC, name`)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var name string
		if err := rows.Scan(&name); err != nil {
			return nil, err
		}
		tables = append(tables, name)
	}
	return tables, rows.Err()
}

func quote(name string) string { return pgx.Identifier{name}.Sanitize() }
