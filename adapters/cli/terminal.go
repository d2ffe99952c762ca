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

// stripControls removes escape sequences and control characters from untrusted text.
func stripControls(text string) string {
	return strings.Map(func(char rune) rune {
		if isUnsafe(char) {
			return -1
		}
		return char
	}, escapeSequence.ReplaceAllString(text, ""))
}

var lineJoiner = strings.NewReplacer("\n", " ", "\t", " ")

func oneLine(text string) string {
	return lineJoiner.Replace(stripControls(text))
}

// indent indents a text's later lines, so that they cannot be mistaken for the program's own output.
func indent(text string) string {
	return strings.ReplaceAll(stripControls(text), "\n", "\n    ")
}

// escapeControls writes unsafe characters as JSON escapes, for output in which nothing may be lost.
func escapeControls(text string) string { return escapeRunes(text, isUnsafe) }

// escapeInvisible is escapeControls, and also escapes invisible characters.
func escapeInvisible(text string) string {
	return escapeRunes(text, func(char rune) bool { return isUnsafe(char) || unicode.Is(unicode.Cf, char) })
}

func escapeRunes(text string, wanted func(rune) bool) string {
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

// unescapeHTML undoes the escapes that Go's encoder adds to JSON for the sake of HTML.
func unescapeHTML(encoded []byte) string { return htmlUnescaper.Replace(string(encoded)) }

// truncate fits a text into a table's cell.
func truncate(text string) string {
	const width = 60
	if chars := []rune(oneLine(text)); len(chars) > width {
		return string(chars[:width-1]) + "…"
	}
	return text
}
