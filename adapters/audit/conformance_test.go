package audit

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestFileConformance(t *testing.T) {
	porttest.AuditSink(t, func(t *testing.T) porttest.SinkTarget {
		folder := filepath.Join(t.TempDir(), "logs")
		require.NoError(t, os.Mkdir(folder, 0o700))
		path := filepath.Join(folder, "audit.jsonl")
		return porttest.SinkTarget{
			Open: func() ports.AuditSink { return File{Path: path} },
			Read: func() []audit.Event {
				content, err := os.ReadFile(path)
				require.NoError(t, err)
				return parseLines(t, content)
			},
			SetFailing: func(failing bool) {
				from, to := folder+".moved", folder
				if failing {
					from, to = to, from
				}
				require.NoError(t, os.Rename(from, to))
			},
		}
	})
}

func TestStreamConformance(t *testing.T) {
	porttest.AuditSink(t, func(t *testing.T) porttest.SinkTarget {
		var output breakableWriter
		return porttest.SinkTarget{
			Open:       func() ports.AuditSink { return Stream{Writer: &output} },
			Read:       func() []audit.Event { return parseLines(t, output.written) },
			SetFailing: func(failing bool) { output.broken = failing },
		}
	})
}

type breakableWriter struct {
	written []byte
	broken  bool
}

func (w *breakableWriter) Write(data []byte) (int, error) {
	if w.broken {
		return 0, io.ErrClosedPipe
	}
	w.written = append(w.written, data...)
	return len(data), nil
}

func parseLines(t *testing.T, content []byte) (events []audit.Event) {
	for line := range bytes.Lines(content) {
		var parsed struct {
			EventID  string
			Metadata json.RawMessage
		}
		require.NoError(t, json.Unmarshal(line, &parsed))
		events = append(events, audit.Event{ID: parsed.EventID, Metadata: string(parsed.Metadata)})
	}
	return events
}
