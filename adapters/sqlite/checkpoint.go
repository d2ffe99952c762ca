package sqlite

import (
	"context"

	"github.com/uptrace/bun"
)

// Checkpoint copies the log into the database file on a reader's connection, while writing goes on.
// The writer's own checkpoint, which holds up every send, then finds little to do.
func (dialect) Checkpoint(ctx context.Context, writer, reader *bun.DB) error {
	// The chunks of a file would otherwise fill the writer's cache, and nobody reads them there.
	if _, err := writer.ExecContext(ctx, "PRAGMA shrink_memory"); err != nil {
		return err
	}
	_, err := reader.ExecContext(ctx, "PRAGMA wal_checkpoint(PASSIVE)")
	return err
}
