package bootstrap

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/sqlite"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/bootstrap/internal/move"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

func migrateStoreCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:   "migrate-store",
		Short: "Move a stopped SQLite hub to an empty PostgreSQL database",
		Long: "Copy the SQLite database in AGENTHUB_DATA_DIR to the empty PostgreSQL database at DATABASE_URL, then check the row counts and " +
			"the audit chain. Stop the server first. The SQLite file keeps its data but is marked as moved. An interrupted move can be run again.",
		Example: "  DATABASE_URL=postgres://hub@localhost/hub agenthub migrate-store --data-dir /var/lib/agenthub",
		Args:    cobra.NoArgs,
	}
	return onDatabase(command, extra, func(ctx context.Context, target settings.Settings, _ []string) error {
		if target.DatabaseURL == "" {
			return errors.New("DATABASE_URL must name the PostgreSQL database to move to")
		}
		if err := requireDatabaseFile(target); err != nil {
			return err
		}
		lock, err := lockDatabaseFile(target)
		if err != nil {
			return err
		}
		defer lock.Close()
		err = moveStore(ctx, target, extra, command.OutOrStdout(), move.NewProgress(command.ErrOrStderr()))
		if err != nil && ctx.Err() != nil {
			return errors.New("interrupted; run the same command again")
		}
		return err
	})
}

type movedHub struct {
	fx.In

	Store ports.Storage
	Audit *auditlog.Service
}

func moveStore(ctx context.Context, target settings.Settings, extra fx.Option, out io.Writer, progress *move.Progress) error {
	source := target
	source.DatabaseURL = ""
	// Opening them brings both to one schema, and refuses a wrong master key before anything is copied.
	if err := withPart(ctx, source, asMover, extra, func(context.Context, masterKey) error { return nil }); err != nil {
		return err
	}
	if err := withPart(ctx, target, asMover, extra, func(context.Context, ports.Database) error { return nil }); err != nil {
		return err
	}
	file, err := sqlite.OpenSnapshot(databaseFile(source))
	if err != nil {
		return err
	}
	defer file.Close()
	if err := move.Copy(ctx, file, target.DatabaseURL, progress); err != nil {
		return err
	}
	const note = "migrate-store has moved this hub to PostgreSQL. While this file exists, agenthub refuses the SQLite file beside it.\n"
	if err := writeOnce(movedMarker(source), note); err != nil && !errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("the data is in PostgreSQL, but the SQLite file could not be marked as moved: %w", err)
	}
	return withPart(ctx, target, asMover, extra, func(ctx context.Context, hub movedHub) (err error) {
		progress.Step("Indexing messages for search")
		for more := true; more; {
			if more, err = hub.Store.Search.Index(ctx); err != nil {
				return err
			}
		}
		progress.Step("Checking the audit chain")
		verdict, err := hub.Audit.Verify(ctx)
		if err != nil {
			return fmt.Errorf("the data is in PostgreSQL, but its audit log did not pass: %w", err)
		}
		_, err = fmt.Fprintf(out, "The hub is in PostgreSQL: the row counts match, and the audit log is intact (%d events).\n"+
			"Start it with this DATABASE_URL and the same master key.\n", verdict.Sealed+verdict.Unsealed)
		return err
	})
}

// withPart opens as much of the hub as the part needs, for as long as work runs.
func withPart[Part any](ctx context.Context, s settings.Settings, r role, extra fx.Option, work func(ctx context.Context, part Part) error) error {
	var part Part
	return run(ctx, func(ctx context.Context) error { return work(ctx, part) },
		core(func(string) string { return "" }), fx.Replace(s), fx.Supply(r, newPublicURL(s, s.Port)), extra, fx.Populate(&part))
}
