// Package postgres opens a PostgreSQL database, which several nodes may share.
package postgres

import (
	"cmp"
	"errors"
	"maps"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/agenthub-go/agenthub/adapters/internal/sqlstore"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	defaultConnections = 16
	connectTimeout     = 3 * time.Second
)

// Options changes how OpenWith connects.
type Options struct {
	// Connections bounds the pools, in which requests wait their turn. It is at least 2. Zero means the URL's pool_max_conns, or else 16.
	Connections int
	// TransactionPooler keeps no state on a connection between transactions, which is slower. See BehindTransactionPooler.
	TransactionPooler bool
}

// Open prepares the pools for a postgres:// URL or a keyword string. It does not connect yet.
func Open(databaseURL string) (ports.Database, error) { return OpenWith(databaseURL, Options{}) }

// OpenWith is Open with options.
func OpenWith(databaseURL string, options Options) (ports.Database, error) {
	config, fromURL, err := parse(databaseURL)
	if err != nil {
		return nil, err
	}
	// Transactions have a pool of their own, so that waiting for locks never holds up reads.
	connections := max(2, cmp.Or(options.Connections, fromURL, defaultConnections))
	writers, readers := connections/2, connections-connections/2
	if !options.TransactionPooler {
		return sqlstore.New(connect(config, writers, stdlib.OptionAfterConnect(prepareWriter)), connect(config, readers), dialect{}), nil
	}
	writing := config.Copy()
	writing.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe // learns the parameters' types without a named statement
	return sqlstore.New(connect(writing, writers), connect(config, readers), dialect{pooled: true}), nil
}

// parse also returns the URL's pool_max_conns, or 0.
func parse(databaseURL string) (config *pgx.ConnConfig, connections int, err error) {
	config, err = pgx.ParseConfig(databaseURL)
	if err != nil {
		// The parser's own message may quote the password.
		return nil, 0, errors.New("is not a PostgreSQL URL such as postgres://user:password@host:5432/database")
	}
	if given, set := config.RuntimeParams["pool_max_conns"]; set {
		if connections, err = strconv.Atoi(given); err != nil || connections < 1 {
			return nil, 0, errors.New("has a pool_max_conns that is not a whole number above 0")
		}
	}
	// These are for pgx's own pool, and the server would refuse them.
	maps.DeleteFunc(config.RuntimeParams, func(name, _ string) bool { return strings.HasPrefix(name, "pool_") })
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	// bun's queries differ in their text each time, so preparing them would only cost a round trip.
	config.DefaultQueryExecMode = pgx.QueryExecModeExec
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "agenthub")
	// bun's quoting is safe only with these two.
	config.RuntimeParams["standard_conforming_strings"] = "on"
	config.RuntimeParams["client_encoding"] = "UTF8"
	return config, connections, nil
}

func connect(config *pgx.ConnConfig, connections int, options ...stdlib.OptionOpenDB) *bun.DB {
	db := stdlib.OpenDB(*config, options...)
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return bun.NewDB(db, pgdialect.New())
}
