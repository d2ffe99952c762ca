package bootstrap

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"os"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/agenthub-go/agenthub/adapters/bus"
	"github.com/agenthub-go/agenthub/adapters/postgres"
	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/bootstrap/internal/doctor"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

// These checks read the database directly, since opening the store would migrate it.

const storeCheckTimeout = 15 * time.Second

func checkSQLite(ctx context.Context, s settings.Settings, report func(doctor.Finding)) {
	if err := refuseMoved(s); err != nil {
		report(doctor.Failed.Finding("store", err.Error(), "Set DATABASE_URL."))
		return
	}
	file, err := os.Stat(databaseFile(s))
	if err != nil {
		report(doctor.Warning.Finding("store", err.Error(), "serve would make a new hub. If you have one, set its AGENTHUB_DATA_DIR or DATABASE_URL."))
		return
	}
	var verdict string
	db, err := sqlite.OpenSnapshot(databaseFile(s))
	if err == nil {
		defer db.Close()
		err = db.QueryRowContext(ctx, "PRAGMA quick_check(1)").Scan(&verdict)
	}
	if err != nil {
		verdict = err.Error()
	}
	if verdict != "ok" {
		report(doctor.Failed.Finding("store", databaseFile(s)+": "+verdict, "Run this as the hub's user. If the file is damaged, use 'agenthub restore'."))
	} else {
		report(doctor.OK.Finding("store", databaseFile(s)+" passes SQLite's quick check", ""))
		report(checkMasterKey(ctx, s, db))
	}
	report(doctor.Disk(s.DataDir, file.Size()))
	if ahead := time.Until(file.ModTime()); ahead > time.Minute {
		report(doctor.Failed.Finding("clock", "is "+ahead.Round(time.Second).String()+" behind the database's last write", "Set the clock, and run NTP."))
	} else {
		report(doctor.OK.Finding("clock", "is not behind the database's last write", ""))
	}
}

func checkPostgres(ctx context.Context, s settings.Settings, report func(doctor.Finding)) {
	ctx, cancel := context.WithTimeout(ctx, storeCheckTimeout)
	defer cancel()
	const remedy = "Check DATABASE_URL, and that PostgreSQL runs and accepts this machine and role."
	warnings, err := postgres.Check(ctx, s.DatabaseURL)
	if err != nil {
		report(doctor.Failed.Finding("store", err.Error(), remedy))
		return
	}
	config, err := pgxpool.ParseConfig(s.DatabaseURL)
	if err != nil { // its error may quote the password
		report(doctor.Failed.Finding("store", "DATABASE_URL is not a PostgreSQL URL", remedy))
		return
	}
	config.ConnConfig.DefaultQueryExecMode = pgx.QueryExecModeSimpleProtocol // which passes any pooler
	db := stdlib.OpenDB(*config.ConnConfig)
	defer db.Close()
	var theirs time.Time
	asked := time.Now()
	if err := db.QueryRowContext(ctx, "SELECT now()").Scan(&theirs); err != nil {
		report(doctor.Failed.Finding("store", err.Error(), remedy))
		return
	}
	clock := doctor.Clock("PostgreSQL", asked, theirs)
	report(doctor.OK.Finding("store", "PostgreSQL answers, and suits the hub", ""))
	for _, warning := range warnings {
		report(doctor.Warning.Finding("store", warning, "Change it in PostgreSQL's settings."))
	}
	if requireDatabaseFile(s) == nil && refuseMoved(s) == nil {
		report(doctor.Warning.Finding("store", "the SQLite hub in "+databaseFile(s)+" is not served", "To keep its data, run 'agenthub migrate-store'."))
	}
	report(checkMasterKey(ctx, s, db))
	report(doctor.Skipped.Finding("disk", "PostgreSQL does not tell its free space", "Watch it on the database's machine."))
	report(clock)
}

func checkMasterKey(ctx context.Context, s settings.Settings, db *sql.DB) doctor.Finding {
	const check = "master key"
	var established string
	if err := db.QueryRowContext(ctx, "SELECT value FROM facts WHERE name = 'master key'").Scan(&established); err != nil {
		return doctor.Warning.Finding(check, "the database holds no hub: "+err.Error(), "serve would make a new one. If you have one, set its DATABASE_URL.")
	}
	keys := []masterKey{masterKey(s.MasterKey), masterKey(s.QuotedMasterKey)}
	if s.MasterKey == "" {
		keys = []masterKey{readKeyFile(masterKeyFile(s)), readKeyFile(nextKeyFile(s))}
	}
	for _, key := range keys {
		if key.fingerprint() == established {
			return doctor.OK.Finding(check, "fits the database", "")
		}
	}
	return doctor.Failed.Finding(check, "does not fit the database", "Set AGENTHUB_MASTER_KEY to the database's key, or restore "+masterKeyFile(s)+".")
}

func checkBus(ctx context.Context, s settings.Settings) doctor.Finding {
	switch {
	case s.NATSURL != "":
		return doctor.Bus(ctx, "NATS", "Check NATS_URL, that NATS runs, and that its user may publish and subscribe to agenthub.>.",
			func(logger *slog.Logger) (doctor.RunnableBus, error) { return bus.NewNATS(s.NATSURL, "doctor", logger) })
	case s.DatabaseURL != "":
		return doctor.Bus(ctx, "LISTEN/NOTIFY", "Behind a pooler in transaction mode, set AGENTHUB_BUS_DATABASE_URL to PostgreSQL's own address, or set NATS_URL.",
			func(logger *slog.Logger) (doctor.RunnableBus, error) {
				address := cmp.Or(s.BusDatabaseURL, s.DatabaseURL)
				ctx, cancel := context.WithTimeout(ctx, storeCheckTimeout)
				defer cancel()
				// By chance a hint can cross such a pooler, which serve refuses all the same.
				if pooled, err := postgres.BehindTransactionPooler(ctx, address); err != nil || pooled {
					return nil, cmp.Or(err, errors.New("its URL leads to a pooler in transaction mode"))
				}
				return bus.NewPostgres(address, logger)
			})
	default:
		return doctor.Skipped.Finding("bus", "one node on SQLite needs none", "")
	}
}
