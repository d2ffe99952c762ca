// Package audit holds the audit sinks. Each writes JSON Lines: one event a line, in the shape of the REST API.
package audit

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/audit"
)

// Stream is a ports.AuditSink on a writer, such as standard output.
type Stream struct{ Writer io.Writer }

func (s Stream) Write(_ context.Context, events []audit.Event) error {
	var lines bytes.Buffer
	encoder := json.NewEncoder(&lines)
	for _, e := range events {
		if err := encoder.Encode(wire.NewAuditEvent(e)); err != nil {
			return err
		}
	}
	_, err := lines.WriteTo(s.Writer)
	return err
}

// File is a ports.AuditSink that appends to a file. It opens the file for each batch, so log rotation needs no signal.
type File struct{ Path string }

func (f File) Write(ctx context.Context, events []audit.Event) error {
	file, err := os.OpenFile(filepath.Clean(f.Path), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	return errors.Join(appendWhole(ctx, file, events), file.Close())
}

func appendWhole(ctx context.Context, file *os.File, events []audit.Event) error {
	before, err := file.Stat()
	if err != nil {
		return err
	}
	err = Stream{file}.Write(ctx, events)
	switch {
	case !before.Mode().IsRegular(): // a pipe or device cannot be synced or truncated
		return err
	case err != nil: // a full disk may leave half a line, which would corrupt the first line of the retry
		return errors.Join(err, file.Truncate(before.Size()))
	default:
		return file.Sync()
	}
}
