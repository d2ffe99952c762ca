// Package doctor holds the checks of `agenthub doctor` that need nothing of the hub's wiring. None of them changes stored data.
package doctor

import (
	"fmt"
	"strings"
	"time"
	"unicode"
)

// patience is how long a check waits for what should happen at once.
const patience = 10 * time.Second

// Status is how a check ended.
type Status string

// Only Failed makes the command fail.
const (
	OK      Status = "ok"
	Skipped Status = "skipped"
	Warning Status = "warning"
	Failed  Status = "failed"
)

// Finding is the result of a check.
type Finding struct {
	Check  string `json:"check"`
	Status Status `json:"status"`
	Detail string `json:"detail"`
	Remedy string `json:"remedy,omitempty"`
}

// Finding returns a finding with this status.
func (s Status) Finding(check, detail, remedy string) Finding {
	return Finding{check, s, detail, remedy}
}

func (f Finding) String() string {
	// The detail may quote a server.
	words := strings.FieldsFunc(f.Detail, func(char rune) bool { return unicode.IsSpace(char) || !unicode.IsPrint(char) })
	text := fmt.Sprintf("%-8s %-12s %s", f.Status, f.Check, strings.Join(words, " "))
	if f.Remedy != "" {
		text += fmt.Sprintf("\n%22s%s", "", f.Remedy)
	}
	return text
}

// Clock compares this machine's clock with a time that another machine read just now.
func Clock(other string, asked, theirs time.Time) Finding {
	const tolerance = 5 * time.Second
	if off := max(asked.Sub(theirs), time.Until(theirs)); off > tolerance {
		return Failed.Finding("clock", fmt.Sprintf("differs by %s from that of %s", off.Round(time.Second), other),
			"Tokens and leases expire by the clock. Run NTP on both machines.")
	}
	return OK.Finding("clock", "agrees with that of "+other, "")
}
