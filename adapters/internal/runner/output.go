package runner

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/plaintext"
	"github.com/agenthub-go/agenthub/adapters/internal/userfile"
)

const (
	outputInMemory = 1 << 20
	// longestOutput is the hub's default limit for a file. The rest is dropped.
	longestOutput = 100 << 20
	// excerptLength is how much of an output that goes as a file is also shown.
	excerptLength = 4000
)

// output keeps a command's standard output, in a temporary file once it is large.
type output struct {
	start []byte
	file  *os.File
	size  int64
	err   error
}

func (o *output) Write(data []byte) (int, error) {
	if o.file == nil && o.err == nil && len(o.start)+len(data) > outputInMemory {
		if o.file, o.err = os.CreateTemp("", "agenthub-output-"); o.err == nil {
			_ = os.Remove(o.file.Name()) // now, where the system allows it, so that a crash leaves nothing
			_, o.err = o.file.Write(o.start)
		}
	}
	if o.file == nil && o.err == nil {
		o.start = append(o.start, data...)
	} else if room := longestOutput - o.size; o.err == nil && room > 0 {
		_, o.err = o.file.Write(data[:min(int64(len(data)), room)])
	}
	o.size += int64(len(data))
	return len(data), o.err
}

func (o *output) close() {
	if o.file != nil {
		_, _ = o.file.Close(), os.Remove(o.file.Name())
	}
}

// text returns the output, or its start, as valid UTF-8 without control characters.
func (o *output) text() (text string, whole bool) {
	text = plaintext.Strip(string(userfile.Decode(o.start)))
	return strings.TrimLeft(strings.TrimRight(text, " \t\n"), "\n"), o.file == nil
}

func (o *output) content() io.ReadSeeker {
	if o.file == nil {
		return bytes.NewReader(o.start)
	}
	return io.NewSectionReader(o.file, 0, min(o.size, longestOutput))
}

// publish returns the output as text if that fits, and otherwise an excerpt and the whole as a file.
func (r *Runner) publish(ctx context.Context, answer *output, fits func(string) bool) (text string, attachments []string, err error) {
	text, whole := answer.text()
	if whole && fits(text) {
		return text, nil, nil
	}
	text = plaintext.Shorten(text, excerptLength) + fmt.Sprintf("\n\n[The output has %d bytes. ", answer.size)
	file, err := r.hub.Upload(ctx, client.NewFile{Name: "output.txt", Content: answer.content()})
	switch {
	case err == nil && answer.size > longestOutput:
		return text + "Its first 100 MiB are attached.]", []string{file.ID}, nil
	case err == nil:
		return text + "All of it is attached.]", []string{file.ID}, nil
	case isRefusal(err):
		return text + fmt.Sprintf("The hub did not take it as a file: %v]", err), nil, nil
	default:
		return "", nil, err
	}
}
