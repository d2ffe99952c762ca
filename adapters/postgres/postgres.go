// Package postgres opens a PostgreSQL database, which several nodes may share.
package postgres

import (
	"cmp"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/agenthub-go/agenthub/adapters/internal/sqlstore"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// Transactions have a pool of their own, so that waiting for locks never holds up reads.
	writers = 8
	readers = 8

	connectTimeout = 3 * time.Second
)

// Open prepares the pools for a postgres:// URL or a keyword string. It does not connect yet.
func Open(databaseURL string) (ports.Database, error) {
	config, err := parse(databaseURL)
	if err != nil {
		return nil, err
	}
	return sqlstore.New(connect(config, writers, stdlib.OptionAfterConnect(prepareWriter)), connect(config, readers), dialect{}), nil
}

func parse(databaseURL string) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(databaseURL)
	if err != nil {
		// The parser's own message may quote the password.
		return nil, errors.New("is not a PostgreSQL URL such as postgres://user:password@host:5432/database")
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	// bun's queries differ in their text each time, so preparing them would only cost a round trip.
	config.DefaultQueryExecMode = pgx.QueryExecModeExec
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "agenthub")
	// bun's quoting is safe only with these two.
	config.RuntimeParams["standard_conforming_strings"] = "on"
	config.RuntimeParams["client_encoding"] = "UTF8"
	return config, nil
}

func connect(config *pgx.ConnConfig, connections int, options ...stdlib.OptionOpenDB) *bun.DB {
	db := stdlib.OpenDB(*config, options...)
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return bun.NewDB(db, pgdialect.New())
}
