package bootstrap

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

func backupCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:     "backup FILE",
		Short:   "Copy the SQLite database into a new file",
		Long:    "Copy the SQLite database, as of one moment, into a new private file. The server may be running. The master key is not in the copy.",
		Example: "  agenthub backup /backups/hub-$(date +%F).db",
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
		if err := requireDatabaseFile(s); err != nil {
			return err
		}
		if err := sqlite.Backup(ctx, databaseFile(s), args[0]); err != nil {
			return err
		}
		_, err := fmt.Fprintf(command.OutOrStdout(), `Backed up to %s.
A restore also needs the master key, which is not in the backup: AGENTHUB_MASTER_KEY if the server has it, or else %s.
To restore, copy the backup into an empty data folder as %s, and start the hub there with that key.
`, args[0], filepath.Join(s.DataDir, "master.key"), filepath.Base(databaseFile(s)))
		return err
	})
}
