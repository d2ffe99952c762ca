package move

import (
	"fmt"
	"io"
	"os"
	"time"
)

// Progress shows a move: on a terminal in a line that is redrawn, and elsewhere in a line now and then.
type Progress struct {
	out      io.Writer
	lineEnd  string
	interval time.Duration
	shownAt  time.Time
}

// NewProgress writes to out.
func NewProgress(out io.Writer) *Progress {
	p := &Progress{out: out, lineEnd: "\n", interval: 5 * time.Second, shownAt: time.Now()}
	if file, ok := out.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			p.lineEnd, p.interval = "\r", 100*time.Millisecond
		}
	}
	return p
}

// Step prints a line of its own.
func (p *Progress) Step(text string) { fmt.Fprintln(p.out, text) }

func (p *Progress) rowDone(table string, done, total int64) {
	if time.Since(p.shownAt) >= p.interval {
		p.shownAt = time.Now()
		fmt.Fprintf(p.out, "%-24s %12d rows %3d%%%s", table, done, 100*done/total, p.lineEnd)
	}
}

func (p *Progress) tableDone(table string, rows int64) {
	fmt.Fprintf(p.out, "%-24s %12d rows done\n", table, rows)
}
