package sqlite

import (
	"context"

	"github.com/uptrace/bun"
)

const checkpointNow = "PRAGMA wal_checkpoint(PASSIVE)"

// Checkpoint copies the log into the database file on a reader's connection, while writing goes on.
// The writer's own checkpoint, which holds up every send, then finds little to do.
func (dialect) Checkpoint(ctx context.Context, writer, reader *bun.DB) error {
	// The chunks of a file would otherwise fill the writer's cache, and nobody reads them there.
	if _, err := writer.ExecContext(ctx, "PRAGMA shrink_memory"); err != nil {
		return err
	}
	_, err := reader.ExecContext(ctx, checkpointNow)
	return err
}

// commitsPerCheckpoint is few enough that a quiet hub soon writes its log from the start again. Flushing
// bytes that overwrite a file takes half as long as flushing those that make it longer.
const commitsPerCheckpoint = 128

// checkpointer starts checkpoints in the background. Only the writer calls it.
type checkpointer struct {
	reader  *bun.DB
	commits int
}

func (c *checkpointer) committed() {
	if c.commits++; c.commits%commitsPerCheckpoint == 0 {
		go func() { _, _ = c.reader.ExecContext(context.Background(), checkpointNow) }() // if it fails, the writer's own comes later
	}
}
