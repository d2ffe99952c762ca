package postgres

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
)

// BehindTransactionPooler reports whether the URL leads to a pooler, such as PgBouncer, that gives each
// transaction any connection to the server. LISTEN and prepared statements do not work through one.
func BehindTransactionPooler(ctx context.Context, databaseURL string) (bool, error) {
	listener, err := dial(ctx, databaseURL)
	if err != nil {
		return false, err
	}
	defer listener.Close(ctx)
	// A pooler makes up the process id that it greets a client with.
	var serverPID uint32
	if err := listener.QueryRow(ctx, "SELECT pg_backend_pid()").Scan(&serverPID); err != nil || serverPID == listener.PgConn().PID() {
		return false, err
	}
	sender, err := dial(ctx, databaseURL)
	if err != nil {
		return false, err
	}
	defer sender.Close(ctx)
	// One that pools by session passes a notification on to a client that is idle.
	channel := pgx.Identifier{"agenthub_" + rand.Text()}.Sanitize()
	if _, err := listener.Exec(ctx, "LISTEN "+channel); err != nil {
		return false, err
	}
	if _, err := sender.Exec(ctx, "NOTIFY "+channel); err != nil {
		return false, err
	}
	wait, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	if _, err = listener.WaitForNotification(wait); errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return true, nil
	}
	return false, err
}

func dial(ctx context.Context, databaseURL string) (*pgx.Conn, error) {
	config, _, err := parse(databaseURL)
	if err != nil {
		return nil, err
	}
	return pgx.ConnectConfig(ctx, config)
}
