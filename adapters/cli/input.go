package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/mattn/go-isatty"
	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/domain/fault"
)

// readText reads a file, or standard input for "-", as UTF-8, or as UTF-16 with a byte-order mark.
func (c *call) readText(path string) (string, error) {
	const limit = 1 << 20
	source := c.cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return "", usageError(err.Error())
		}
		defer file.Close()
		source = file
	}
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(source, unicode.BOMOverride(transform.Nop)), limit+1))
	switch {
	case err != nil:
		return "", err
	case len(text) > limit:
		return "", &failure{exitUsage, "the input is larger than 1 MiB", "Send it as a file: agenthub send ROOM --file -"}
	case !utf8.Valid(text):
		return "", &failure{exitUsage, "the input is not valid UTF-8", "Convert it first, as with 'iconv -f windows-1252 -t utf-8'."}
	}
	return strings.TrimRight(string(text), "\r\n"), nil
}

func (c *call) interactive() bool {
	stdin, ok := c.cmd.InOrStdin().(*os.File)
	return ok && isatty.IsTerminal(stdin.Fd())
}

// ask puts a question to the person at the terminal.
func (c *call) ask(question string) error {
	fmt.Fprint(c.stderr, oneLine(question), " [y/N] ")
	answer, _ := bufio.NewReader(c.cmd.InOrStdin()).ReadString('\n')
	if answer = strings.ToLower(strings.TrimSpace(answer)); answer != "y" && answer != "yes" {
		return errors.New("nothing was changed")
	}
	return nil
}

// requireConfirmation makes a command ask before it runs, if its input is a terminal.
func requireConfirmation(cmd *cobra.Command, question string) *cobra.Command {
	yes := cmd.Flags().BoolP("yes", "y", false, "do not ask first")
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if c := (&call{output: outputOf(cmd), cmd: cmd}); !*yes && c.interactive() {
			return c.ask(fmt.Sprintf(question, args[0]))
		}
		return nil
	}
	return cmd
}

// timeFlag takes a time, a date, or a span from now such as 90m or 30d.
type timeFlag struct {
	into *time.Time
	// past makes a span count back from now.
	past bool
	// endOfDay makes a date mean the end of that UTC day, not its start.
	endOfDay bool
}

func (timeFlag) Type() string   { return "time" }
func (timeFlag) String() string { return "" }

func (f timeFlag) Set(text string) error {
	if span, ok := parseSpan(text); ok {
		if f.past {
			span = -span
		}
		*f.into = time.Now().Add(span)
		return nil
	}
	var day struct {
		Start input.DayStart `json:"start" validate:"required"`
		End   input.DayEnd   `json:"end"`
	}
	if err := input.Query(url.Values{"start": {text}, "end": {text}}, &day); err != nil {
		return fmt.Errorf("it %s (a span like 12h or 30d works too)", fault.From(err).Details["start"])
	}
	if *f.into = day.Start.Time; f.endOfDay {
		*f.into = day.End.Time
	}
	return nil
}

// spanFlag takes a span such as 90s or 2d, or a bare number of seconds as the API does.
type spanFlag struct{ into *time.Duration }

func (spanFlag) Type() string { return "span" }

func (f spanFlag) String() string { return pick(*f.into == 0, "", f.into.String()) }

func (f spanFlag) Set(text string) error {
	if strings.Trim(text, "0123456789.") == "" {
		text += "s"
	}
	span, ok := parseSpan(text)
	if !ok {
		return errors.New("it must be a span like 30s, 12h or 2d")
	}
	*f.into = span
	return nil
}

func parseSpan(text string) (time.Duration, bool) {
	if number, ok := strings.CutSuffix(text, "d"); ok {
		days, err := strconv.ParseUint(number, 10, 16)
		return time.Duration(days) * 24 * time.Hour, err == nil
	}
	span, err := time.ParseDuration(text)
	return span, err == nil && span >= 0
}

func expiresFlag(cmd *cobra.Command, into *time.Time) {
	cmd.Flags().Var(timeFlag{into: into, endOfDay: true}, "expires", "when it stops working: a span like 30d, a date or a time")
}
