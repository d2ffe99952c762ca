package sqlstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/migrations"
)

// nodesMigration made the table of nodes.
const nodesMigration = 5

type migration struct {
	version int
	file    string
}

// Migrate brings the schema up to date in one transaction, so a crash leaves it
// as it was and nodes may start together. It refuses a database that a newer
// binary has migrated.
func (s *Store) Migrate(ctx context.Context) error {
	known, err := s.migrations()
	if err != nil {
		return err
	}
	return s.writer.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		applied, err := s.lockSchema(ctx, tx)
		if err != nil {
			return err
		}
		newest := known[len(known)-1].version
		if len(applied) > 0 && slices.Max(applied) > newest {
			return fmt.Errorf("the database is newer than this binary (schema version %d, and this binary knows %d): upgrade agenthub",
				slices.Max(applied), newest)
		}
		if slices.Contains(applied, nodesMigration) && len(applied) < len(known) {
			// An older node would not enforce what a newer schema records, such as the limits of credentials.
			if running, err := nodeRuns(ctx, tx); err != nil || running {
				return cmp.Or(err, errors.New("a node of an older version is running on this database; stop every node, and then start the new version"))
			}
		}
		for _, m := range known {
			if slices.Contains(applied, m.version) {
				continue
			}
			if err := m.apply(ctx, tx); err != nil {
				return fmt.Errorf("migration %s: %w", m.file, err)
			}
		}
		return nil
	})
}

func (s *Store) lockSchema(ctx context.Context, tx bun.Tx) (applied []int, err error) {
	if err := s.dialect.LockSchema(ctx, tx); err != nil {
		return nil, err
	}
	const create = "CREATE TABLE IF NOT EXISTS schema_migrations (version BIGINT PRIMARY KEY, applied_at BIGINT)"
	if _, err := tx.ExecContext(ctx, create); err != nil {
		return nil, err
	}
	// Many programs have a table of this name. Ours has these columns, and no rows without the table of facts.
	if err = tx.NewRaw("SELECT version FROM schema_migrations WHERE applied_at IS NULL OR TRUE").Scan(ctx, &applied); err == nil && len(applied) > 0 {
		_, err = tx.ExecContext(ctx, "SELECT name, value FROM facts LIMIT 0")
	}
	if err != nil && !s.dialect.Unavailable(err) {
		return nil, fmt.Errorf("not an AgentHub database, or not one that this role may read; give the hub a database of its own: %w", err)
	}
	return applied, err
}

func (s *Store) migrations() ([]migration, error) {
	files, err := fs.Glob(migrations.Files, s.dialect.Name()+"/*.sql")
	if err != nil || len(files) == 0 {
		return nil, fmt.Errorf("no migrations for the dialect %q", s.dialect.Name())
	}
	known := make([]migration, len(files))
	for i, file := range files {
		digits, _, _ := strings.Cut(path.Base(file), "_")
		version, err := strconv.Atoi(digits)
		if err != nil {
			return nil, fmt.Errorf("migration %s has no version: %w", file, err)
		}
		known[i] = migration{version: version, file: file}
	}
	return known, nil
}

func (m migration) apply(ctx context.Context, tx bun.Tx) error {
	script, err := migrations.Files.ReadFile(m.file)
	if err != nil {
		return err
	}
	if _, err := tx.Tx.ExecContext(ctx, string(script)); err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, "INSERT INTO schema_migrations (version, applied_at) VALUES (?, ?)", m.version, time.Now().UnixMilli())
	return err
}
