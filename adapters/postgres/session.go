package postgres

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
)

const oldestVersion = 15_0000

// prepareWriter makes a connection's commits durable, whatever the server's default. It lets the server end
// the transaction of a node that hangs, which would otherwise keep its rooms locked forever. It also stops the
// server from planning the prepared inserts again for every small batch. These are statements, because
// PgBouncer rejects start-up parameters that it does not know.
func prepareWriter(ctx context.Context, conn *pgx.Conn) error {
	_, err := conn.Exec(ctx, writerSettings(false))
	if err != nil {
		_ = conn.Close(ctx)
	}
	return err
}

// writerSettings is the statement that prepareWriter describes, for a session or for one transaction.
func writerSettings(local bool) string {
	return fmt.Sprintf(`
		SELECT set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), %[1]t),
		       set_config('idle_in_transaction_session_timeout', '5s', %[1]t),
		       set_config('plan_cache_mode', 'force_generic_plan', %[1]t)`, local)
}

// EndAbandoned covers what the idle timeout does not: a node that froze halfway through sending its statements.
func (dialect) EndAbandoned(ctx context.Context, db bun.IDB) error {
	_, err := db.ExecContext(ctx, `
		SELECT pg_terminate_backend(pid) FROM pg_stat_activity
		WHERE datname = current_database() AND usename = current_user AND application_name = current_setting('application_name')
		  AND backend_xid IS NOT NULL AND wait_event_type = 'Client' AND query_start < now() - interval '10 seconds'`)
	return err
}

// server is what Check asks about.
type server struct {
	version, connectionLimit           int
	encoding, synchronousCommit, fsync string
}

// Check refuses a server that the hub cannot use, and describes the settings that its operator should know about.
func Check(ctx context.Context, databaseURL string) (warnings []string, err error) {
	conn, err := dial(ctx, databaseURL)
	if err != nil {
		return nil, err
	}
	var s server
	var grant string
	err = conn.QueryRow(ctx, `
		SELECT current_setting('server_version_num')::int, current_setting('server_encoding'),
		       current_setting('synchronous_commit'), current_setting('fsync'),
		       (SELECT rolconnlimit FROM pg_roles WHERE rolname = session_user),
		       CASE WHEN has_schema_privilege(current_schema(), 'CREATE') THEN ''
		            ELSE format('GRANT USAGE, CREATE ON SCHEMA %I TO %I', coalesce(current_schema(), 'public'), current_user) END`,
	).Scan(&s.version, &s.encoding, &s.synchronousCommit, &s.fsync, &s.connectionLimit, &grant)
	if err := errors.Join(err, conn.Close(ctx)); err != nil {
		return nil, err
	}
	if grant != "" {
		return nil, errors.New("the role may not create tables; in this database, as its owner, run: " + grant)
	}
	return s.checkSettings()
}

func (s server) checkSettings() (warnings []string, err error) {
	if s.version < oldestVersion {
		return nil, fmt.Errorf("the server is PostgreSQL %d, and the hub needs %d or later", s.version/1_0000, oldestVersion/1_0000)
	}
	if s.encoding != "UTF8" {
		return nil, fmt.Errorf("the database's encoding is %s; create one with ENCODING 'UTF8' TEMPLATE template0", s.encoding)
	}
	if s.synchronousCommit == "off" {
		warnings = append(warnings, "synchronous_commit is off in PostgreSQL; the hub turns it on for its own transactions")
	}
	if s.connectionLimit > 0 && s.connectionLimit < defaultConnections+4 {
		warnings = append(warnings, fmt.Sprintf("the role may open %d connections; keep AGENTHUB_DATABASE_CONNECTIONS and 2 for the bus, "+
			"over all nodes, far enough below that for pg_dump", s.connectionLimit))
	}
	if s.fsync == "off" {
		warnings = append(warnings, "fsync is off in PostgreSQL, so a power cut can lose acknowledged messages")
	}
	return warnings, nil
}
