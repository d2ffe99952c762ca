package bootstrap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

func restoreCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:   "restore FILE",
		Short: "Replace the SQLite database with a backup, or with - standard input",
		Long: "Check a backup and that the master key fits it, and then make it the database. Stop the server first. " +
			"The database that was there is kept, in a folder beside it.",
		Example: "  agenthub restore /backups/hub.db",
		Args:    cobra.ExactArgs(1),
	}
	return onDatabase(command, extra, func(ctx context.Context, s settings.Settings, args []string) error {
		if s.DatabaseURL != "" {
			return errors.New(`DATABASE_URL is set, and PostgreSQL has its own tool: pg_restore --no-owner --dbname="$DATABASE_URL" hub.dump`)
		}
		backup := command.InOrStdin()
		if args[0] != "-" {
			file, err := os.Open(args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			backup = file
		}
		keptIn, err := restore(ctx, s, backup)
		if err != nil {
			return err
		}
		report := "Restored. Revoke again whatever was revoked since the backup was made.\n"
		if keptIn != "" {
			report += "The database that it replaced is in " + keptIn + "; delete that when you no longer need it.\n"
		}
		_, err = fmt.Fprint(command.OutOrStdout(), report)
		return err
	})
}

// restore changes nothing until the backup is whole, checked and on disk. It returns where the old database is kept, if there was one.
func restore(ctx context.Context, s settings.Settings, backup io.Reader) (keptIn string, err error) {
	if err := os.MkdirAll(s.DataDir, 0o700); err != nil {
		return "", err
	}
	lock, err := lockDatabaseFile(s)
	if err != nil {
		return "", err
	}
	defer lock.Close()
	draft, err := os.CreateTemp(s.DataDir, "restore-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = io.Copy(draft, backup)
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return "", fmt.Errorf("copy the backup: %w", err)
	}
	if err := checkBackup(ctx, s, draft.Name()); err != nil {
		return "", err
	}
	if keptIn, err = setDatabaseAside(s); err != nil {
		return "", err
	}
	if err := os.Rename(draft.Name(), databaseFile(s)); err != nil {
		return "", err
	}
	syncFolder(s.DataDir)
	return keptIn, nil
}

func checkBackup(ctx context.Context, s settings.Settings, path string) error {
	db, err := sqlite.OpenSnapshot(path)
	if err != nil {
		return err
	}
	defer db.Close()
	var verdict, fingerprint string
	err = db.QueryRowContext(ctx, "SELECT (SELECT * FROM pragma_quick_check LIMIT 1), value FROM facts WHERE name = 'master key'").Scan(&verdict, &fingerprint)
	if err != nil || verdict != "ok" {
		return fmt.Errorf("the file is not a whole AgentHub backup: %w", cmp.Or(err, errors.New(verdict)))
	}
	key := cmp.Or(masterKey(s.MasterKey), readKeyFile(masterKeyFile(s)))
	if fingerprint != key.fingerprint() && fingerprint != masterKey(s.QuotedMasterKey).fingerprint() {
		return fmt.Errorf("the backup needs its own master key: set AGENTHUB_MASTER_KEY to it, or put it in %s", masterKeyFile(s))
	}
	return nil
}

// setDatabaseAside takes the write-ahead log along, since SQLite would apply a stale one to the restored file.
func setDatabaseAside(s settings.Settings) (folder string, err error) {
	// The database goes last, so that a crash in between never leaves a folder in which a new, empty hub would start beside a log.
	for _, suffix := range []string{".moved", "-wal", "-shm", "-journal", ""} {
		file := databaseFile(s) + suffix
		if _, err := os.Lstat(file); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if folder == "" {
			if folder, err = os.MkdirTemp(s.DataDir, "replaced-"+time.Now().UTC().Format(time.DateOnly)+"-"); err != nil {
				return "", err
			}
		}
		if err := os.Rename(file, filepath.Join(folder, filepath.Base(file))); err != nil {
			return "", err
		}
	}
	return folder, nil
}
