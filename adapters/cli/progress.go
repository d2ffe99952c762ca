package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/mattn/go-isatty"
)

func isTerminalOutput(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && isatty.IsTerminal(f.Fd())
}

func formatSize(bytes int64) string { return humanize.IBytes(uint64(bytes)) }

// progress draws a transfer's bar on standard error, if that is a terminal.
type progress struct {
	terminal io.Writer
	name     string
	// total is 0 if it is not known.
	total int64

	mu      sync.Mutex
	done    int64
	drawnAt time.Time
}

func (o output) newProgress(name string, total int64) *progress {
	p := &progress{name: oneLine(name), total: total}
	if isTerminalOutput(o.stderr) {
		p.terminal = o.stderr
	}
	return p
}

// Write counts the bytes.
func (p *progress) Write(data []byte) (int, error) {
	const width, interval = 24, 100 * time.Millisecond
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.done += int64(len(data)); p.terminal == nil || time.Since(p.drawnAt) < interval {
		return len(data), nil
	}
	p.drawnAt = time.Now()
	state := formatSize(p.done)
	if p.total > 0 {
		filled := int(width * min(p.done, p.total) / p.total)
		state = fmt.Sprintf("[%-*s] %s of %s", width, strings.Repeat("#", filled), state, formatSize(p.total))
	}
	fmt.Fprintf(p.terminal, "\r\x1b[K%.24s %s", p.name, state)
	return len(data), nil
}

// clear removes the bar for good.
func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.terminal != nil {
		fmt.Fprint(p.terminal, "\r\x1b[K")
		p.terminal = nil
	}
}

// trackedFile shows a file's progress as it is read. A retry seeks back, and so does the bar.
type trackedFile struct {
	file     io.ReadSeeker
	progress *progress
}

func (t trackedFile) Read(into []byte) (int, error) {
	return io.TeeReader(t.file, t.progress).Read(into)
}

func (t trackedFile) Seek(offset int64, whence int) (int64, error) {
	position, err := t.file.Seek(offset, whence)
	t.progress.mu.Lock()
	defer t.progress.mu.Unlock()
	t.progress.done = position
	return position, err
}
