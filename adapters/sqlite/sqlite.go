// Package sqlite opens the embedded database.
package sqlite

import (
	"database/sql"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/sqlitedialect"
	driver "modernc.org/sqlite"

	"github.com/agenthub-go/agenthub/adapters/internal/sqlstore"
	"github.com/agenthub-go/agenthub/ports"
)

const readers = 4

// Open opens the database file, creating it private to the user if it is missing.
func Open(path string) (ports.Database, error) {
	// SQLite gives its journal files the mode of the database. An existing file is left
	// unopened, since closing it would drop the locks that this process holds on it.
	if file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		_ = file.Close()
	} else if !os.IsExist(err) {
		return nil, fmt.Errorf("create the database: %w", err)
	}
	// One writer: SQLite allows no more, and waiting in Go's pool is fairer than polling its lock.
	writer, err := connect(path, 1, url.Values{
		"_txlock": {"immediate"},
		"_pragma": {
			"busy_timeout(5000)", "journal_mode(WAL)", "synchronous(FULL)", "foreign_keys(ON)",
			// Busy rooms rewrite the same index pages in every commit. Keeping those pages in
			// memory, with rare checkpoints (see logLimit), avoids most of that I/O.
			"cache_size(-16000)", "temp_store(MEMORY)",
		},
	})
	if err != nil {
		return nil, err
	}
	reader, err := connect(path, readers, url.Values{"_pragma": {"busy_timeout(5000)", "query_only(ON)"}})
	if err != nil {
		return nil, err
	}
	return sqlstore.New(writer, reader, dialect{&statements{}, &pageCache{}, &logLimit{folder: filepath.Dir(path)}, &checkpointer{reader: reader}}), nil
}

func connect(path string, connections int, options url.Values) (*bun.DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// As a URI, so that a ? or # in the path stays part of it. A Windows path gains its leading slash.
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"), RawQuery: options.Encode()}
	connector, err := driver.NewConnector(address.String())
	if err != nil {
		return nil, fmt.Errorf("open the database: %w", err)
	}
	db := sql.OpenDB(connector)
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return bun.NewDB(db, sqlitedialect.New()), nil
}
