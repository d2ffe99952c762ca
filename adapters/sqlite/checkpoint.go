package sqlite

import (
	"context"

	"github.com/uptrace/bun"
)

// Checkpoint copies the log into the database file on a reader's connection, while writing goes on.
// The writer's own checkpoint, which holds up every send, then finds little to do.
func (dialect) Checkpoint(ctx context.Context, reader *bun.DB) error {
	_, err := reader.ExecContext(ctx, "PRAGMA wal_checkpoint(PASSIVE)")
	return err
}
