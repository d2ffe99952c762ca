package page

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html/template"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/dustin/go-humanize"

	"github.com/agenthub-go/agenthub/domain/stamp"
)

// formats are the functions that templates can call. Only markdown and code return markup.
var formats = template.FuncMap{
	"iso":          stamp.Format,
	"now":          time.Now,
	"newID":        stamp.NewID,
	"lower":        strings.ToLower,
	"join":         strings.Join,
	"number":       number,
	"size":         func(bytes int64) string { return humanize.IBytes(uint64(bytes)) },
	"excerpt":      Excerpt,
	"escapeHidden": EscapeHidden,
	"indented":     indented,
	"initials":     initials,
	"markdown":     Markdown,
	"code":         code,
	"isLong":       isLong,
	"hue":          hue,
}

// number groups the digits of a count in threes.
func number(count int) string {
	digits := strconv.Itoa(count)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Excerpt shortens text to one line of a list.
func Excerpt(text string) string {
	const length = 140
	if chars := []rune(text); len(chars) > length {
		return string(chars[:length-1]) + "…"
	}
	return text
}

// EscapeHidden spells out characters that are invisible or reorder text, so that an admin approves what is really there.
func EscapeHidden(text string) string {
	var shown strings.Builder
	for _, char := range text {
		if char == '\n' || char == '\t' || !unicode.In(char, unicode.Cc, unicode.Cf) {
			shown.WriteRune(char)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, char) {
			fmt.Fprintf(&shown, `\u%04x`, unit)
		}
	}
	return shown.String()
}

// indented lays JSON out without decoding it, which keeps its numbers and repeated keys as they are.
func indented(value json.RawMessage) (string, error) {
	var text bytes.Buffer
	err := json.Indent(&text, value, "", "  ")
	return EscapeHidden(text.String()), err
}

// initials tells worker-1 from worker-2.
func initials(name string) string {
	letters := name[:min(len(name), 1)]
	if last := name[strings.LastIndex(name, "-")+1:]; last != name {
		letters += last[:min(len(last), 1)]
	}
	return strings.ToUpper(letters)
}

// hue gives a name one of the style sheet's six colours, always the same.
func hue(name string) (sum int) {
	for _, char := range name {
		sum += int(char)
	}
	return sum % 6
}
