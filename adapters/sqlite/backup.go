package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
)

// OpenSnapshot opens an existing database file for plain SQL, without migrating it. It is not for writing.
func OpenSnapshot(path string) (*sql.DB, error) {
	db, err := connect(path, 1, url.Values{"mode": {"rw"}, "_pragma": {"busy_timeout(5000)"}})
	if err != nil {
		return nil, err
	}
	return db.DB, nil
}

// Backup copies the database as of one moment into a new private file, which appears whole
// and on disk or not at all. It never holds up a server that is using the database.
func Backup(ctx context.Context, path, target string) error {
	if _, err := os.Lstat(target); err == nil {
		return fmt.Errorf("%s already exists; name a new file", target)
	}
	folder, err := filepath.Abs(filepath.Dir(target))
	if err != nil {
		return err
	}
	draft, err := os.CreateTemp(folder, filepath.Base(target)+".partial-")
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w", folder, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if err := errors.Join(copyInto(ctx, path, draft.Name()), draft.Sync(), draft.Close()); err != nil {
		return fmt.Errorf("copy the database: %w", err)
	}
	if err := os.Rename(draft.Name(), target); err != nil {
		return err
	}
	if entries, err := os.Open(filepath.Clean(folder)); err == nil {
		_, _ = entries.Sync(), entries.Close() // not every system can flush a folder
	}
	return nil
}

func copyInto(ctx context.Context, path, target string) error {
	db, err := OpenSnapshot(path)
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, "VACUUM INTO ?", target)
	return errors.Join(err, db.Close())
}
