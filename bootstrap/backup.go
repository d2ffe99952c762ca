package bootstrap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/mattn/go-isatty"
	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

func backupCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:     "backup FILE",
		Short:   "Copy the SQLite database into a new file, or with - to standard output",
		Long:    "Copy the SQLite database, as of one moment, into a new private file. The server may be running. The master key is not in the copy.",
		Example: "  agenthub backup /backups/hub-$(date +%F).db\n  docker exec hub agenthub backup - > hub.db",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return errors.New("name one file to write, as in: agenthub backup hub.db")
			}
			return nil
		},
	}
	// Asking for no store leaves the schema as it is, so a new binary can back up before its upgrade.
	return onDatabase(command, extra, func(ctx context.Context, s settings.Settings, args []string) error {
		if s.DatabaseURL != "" {
			return errors.New(`DATABASE_URL is set, and PostgreSQL has its own tool: pg_dump --format=custom --file=hub.dump "$DATABASE_URL"; keep the master key too`)
		}
		if err := cmp.Or(requireDatabaseFile(s), refuseMoved(s)); err != nil {
			return err
		}
		if args[0] == "-" {
			return streamBackup(ctx, s, command.OutOrStdout())
		}
		if err := sqlite.Backup(ctx, databaseFile(s), args[0]); err != nil {
			return err
		}
		_, err := fmt.Fprintf(command.OutOrStdout(), `Backed up to %s.
A restore also needs the master key, which is not in the backup: AGENTHUB_MASTER_KEY if the server has it, or else %s.
To restore, stop the hub and run "agenthub restore FILE" with that key.
`, args[0], masterKeyFile(s))
		return err
	})
}

// streamBackup goes through a file in the data folder, since SQLite can write a consistent copy only to a file.
func streamBackup(ctx context.Context, s settings.Settings, out io.Writer) error {
	if file, ok := out.(*os.File); ok && isatty.IsTerminal(file.Fd()) {
		return errors.New("standard output is a terminal; redirect it, as in: agenthub backup - > hub.db")
	}
	folder, err := os.MkdirTemp(s.DataDir, "backup-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	signal.Ignore(syscall.SIGPIPE) // so that the folder is removed if the reader goes away
	path := filepath.Join(folder, "hub.db")
	if err := sqlite.Backup(ctx, databaseFile(s), path); err != nil {
		return err
	}
	backup, err := os.Open(filepath.Clean(path))
	if err != nil {
		return err
	}
	defer backup.Close()
	_, err = io.Copy(out, backup)
	return err
}
