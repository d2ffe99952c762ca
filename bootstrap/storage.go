package bootstrap

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/postgres"
	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

var storage = fx.Provide(openStore, ports.Database.Storage, newBus)

// role says whether this process is the server, or a command that works beside it.
type role int

const (
	asServer role = iota
	asCommand
	// asMover is migrate-store, the one command that may open a SQLite file that was moved.
	asMover
)

func databaseFile(s settings.Settings) string { return filepath.Join(s.DataDir, "agenthub.db") }

func lockFile(s settings.Settings) string { return databaseFile(s) + ".lock" }

func movedMarker(s settings.Settings) string { return databaseFile(s) + ".moved" }

// refuseMoved keeps a forgotten DATABASE_URL from bringing back a SQLite file that is out of date.
func refuseMoved(s settings.Settings) error {
	if _, err := os.Stat(movedMarker(s)); err == nil {
		return fmt.Errorf("the hub in %s was moved to PostgreSQL, so set DATABASE_URL; to use this old copy all the same, delete %s", databaseFile(s), movedMarker(s))
	}
	return nil
}

// lockDatabaseFile keeps servers away from the SQLite file until the lock is closed.
func lockDatabaseFile(s settings.Settings) (*flock.Flock, error) {
	lock := flock.New(lockFile(s))
	if locked, err := lock.TryLock(); !locked {
		return nil, errors.Join(err, errors.New("a server or another command is using "+databaseFile(s)+"; stop it first"))
	}
	return lock, nil
}

func requireDatabaseFile(s settings.Settings) error {
	if _, err := os.Stat(databaseFile(s)); err != nil {
		return fmt.Errorf("no database at %s; run this with the server's AGENTHUB_DATA_DIR or DATABASE_URL", databaseFile(s))
	}
	return nil
}

func openStore(lifecycle fx.Lifecycle, s settings.Settings, r role, logger *slog.Logger) (store ports.Database, err error) {
	setting := "DATABASE_URL"
	if s.DatabaseURL != "" {
		store, err = openPostgres(s, logger)
	} else {
		setting = "AGENTHUB_DATA_DIR"
		store, err = openSQLite(lifecycle, s, r)
	}
	if err == nil {
		lifecycle.Append(fx.StopHook(store.Close))
		err = store.Migrate(context.Background())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", setting, err)
	}
	return store, nil
}

func openPostgres(s settings.Settings, logger *slog.Logger) (ports.Database, error) {
	ctx, cancel := context.WithTimeout(context.Background(), startTimeout)
	defer cancel()
	warnings, err := postgres.Check(ctx, s.DatabaseURL)
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		logger.Warn("check the database's settings", "finding", warning)
	}
	pooled, err := postgres.BehindTransactionPooler(ctx, s.DatabaseURL)
	if err != nil {
		return nil, err
	}
	return postgres.OpenWith(s.DatabaseURL, postgres.Options{Connections: s.DatabaseConnections, TransactionPooler: pooled})
}

func openSQLite(lifecycle fx.Lifecycle, s settings.Settings, r role) (ports.Database, error) {
	file := databaseFile(s)
	if err := refuseMoved(s); err != nil && r != asMover {
		return nil, err
	}
	if r != asServer {
		if err := requireDatabaseFile(s); err != nil {
			return nil, err
		}
		return sqlite.Open(file)
	}
	if err := os.MkdirAll(s.DataDir, 0o700); err != nil {
		return nil, err
	}
	// Two servers on one file would not hear of each other's messages.
	lock := flock.New(lockFile(s))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, errors.New("another server is already using the SQLite file " + file + "; several nodes need PostgreSQL (DATABASE_URL)")
	}
	lifecycle.Append(fx.StopHook(lock.Close))
	return sqlite.Open(file)
}
