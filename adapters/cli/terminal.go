package cli

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"
)

// escapeSequence matches what ECMA-48 terminals obey: control sequences, and
// control strings up to their terminator.
var escapeSequence = regexp.MustCompile(`(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]` +
	`|(?:\x1b[\]PX^_]|[\x90\x98\x9d-\x9f])[^\x07\x1b\x9c\n]*(?:\x07|\x1b\\|\x9c)` +
	`|\x1b[ -/]*[0-~]`)

// isUnsafe reports whether a character can move the cursor or reorder text.
func isUnsafe(char rune) bool {
	return char != '\n' && char != '\t' &&
		(unicode.IsControl(char) || unicode.In(char, unicode.Bidi_Control, unicode.Zl, unicode.Zp))
}

// plain strips from others' text whatever a terminal would act on.
func plain(text string) string {
	return strings.Map(func(char rune) rune {
		if isUnsafe(char) {
			return -1
		}
		return char
	}, escapeSequence.ReplaceAllString(text, ""))
}

var lineJoiner = strings.NewReplacer("\n", " ", "\t", " ")

func oneLine(text string) string {
	return lineJoiner.Replace(plain(text))
}

// indented keeps a text's later lines from passing for output of our own.
func indented(text string) string {
	return strings.ReplaceAll(plain(text), "\n", "\n    ")
}

// escaped spells out unsafe characters as JSON does, where nothing may be lost.
func escaped(text string) string { return spellOut(text, isUnsafe) }

// revealed is escaped for a reader who must also see what takes up no room.
func revealed(text string) string {
	return spellOut(text, func(char rune) bool { return isUnsafe(char) || unicode.Is(unicode.Cf, char) })
}

func spellOut(text string, wanted func(rune) bool) string {
	var safe strings.Builder
	for _, char := range text {
		if !wanted(char) {
			safe.WriteRune(char)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, char) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.String()
}

// The first pair keeps an escaped backslash from being taken for the start of another escape.
var htmlUnescaper = strings.NewReplacer(`\\`, `\\`, `\u003c`, "<", `\u003e`, ">", `\u0026`, "&")

// readable undoes the escapes that Go's encoder adds to JSON for the sake of HTML.
func readable(encoded []byte) string { return htmlUnescaper.Replace(string(encoded)) }

// shortened fits a text into a table's cell.
func shortened(text string) string {
	const width = 60
	if chars := []rune(oneLine(text)); len(chars) > width {
		return string(chars[:width-1]) + "…"
	}
	return text
}
