package a2a

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// copyEvents passes on whole server-sent events only. It returns nil if the stream ended by itself, or the client has gone.
func copyEvents(ctx context.Context, caller io.Writer, stream io.Reader, progress func()) *fault.Error {
	var events eventBuffer
	chunk := make([]byte, 16<<10)
	for total := 0; ; {
		progress()
		count, err := stream.Read(chunk)
		if total += count; total > maxAnswerBytes {
			return errTooLarge
		}
		whole := events.add(chunk[:count])
		if errors.Is(err, io.EOF) && len(events.pending) > 0 {
			if holdsJSON(events.pending) { // only its blank line is missing
				whole = append(whole, events.add([]byte("\n\n"))...)
			} else {
				err = io.ErrUnexpectedEOF
			}
		}
		if _, gone := caller.Write(whole); gone != nil || errors.Is(err, io.EOF) {
			return nil //nolint:nilerr // a client that has gone cannot be told
		}
		if err != nil {
			return describeFailure(ctx, err)
		}
	}
}

// eventBuffer holds back an event until its blank line has come. Lines end with LF, CR or CRLF.
type eventBuffer struct {
	pending []byte
	// inEvent is set from an event's first field to its end, so that a comment between events passes at once.
	inEvent, inLine, afterCR bool
}

// add returns the bytes that the chunk completes.
func (b *eventBuffer) add(chunk []byte) (whole []byte) {
	end := 0
	for i, c := range chunk {
		switch {
		case c == '\n' && b.afterCR:
		case c == '\n' || c == '\r':
			b.inEvent, b.inLine = b.inEvent && b.inLine, false
		case !b.inLine:
			b.inEvent, b.inLine = b.inEvent || c != ':', true
		}
		if b.afterCR = c == '\r'; !b.inEvent && !b.inLine {
			end = i + 1
		}
	}
	if end > 0 {
		whole, b.pending = slices.Concat(b.pending, chunk[:end]), nil
	}
	b.pending = append(b.pending, chunk[end:]...)
	return whole
}

// holdsJSON reports whether an event's data is a whole JSON value.
func holdsJSON(event []byte) bool {
	var data []byte
	for line := range bytes.Lines(event) {
		if value, ok := bytes.CutPrefix(line, []byte("data:")); ok {
			data = append(data, value...)
		}
	}
	return json.Valid(data)
}

// endStream tells the client why no more follows.
func endStream(caller io.Writer, id json.RawMessage, failure *fault.Error) {
	const internalError = -32603
	event, _ := json.Marshal(envelope{ // the id was parsed, so it encodes
		Version: "2.0", ID: id, Error: &rpcError{Code: internalError, Message: failure.Code + ": " + failure.Message},
	})
	_, _ = fmt.Fprintf(caller, "event: error\ndata: %s\n\n", event)
}
