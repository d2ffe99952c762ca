package cli

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/agenthub-go/agenthub/adapters/internal/plaintext"
)

// stripControls removes escape sequences and control characters from untrusted text.
func stripControls(text string) string { return plaintext.Strip(text) }

var lineJoiner = strings.NewReplacer("\n", " ", "\t", " ")

func oneLine(text string) string {
	return lineJoiner.Replace(stripControls(text))
}

// indent indents a text's later lines, so that they cannot be mistaken for the program's own output.
func indent(text string) string {
	return strings.ReplaceAll(stripControls(text), "\n", "\n    ")
}

// escapeControls writes unsafe characters as JSON escapes, for output in which nothing may be lost.
func escapeControls(text string) string { return escapeRunes(text, plaintext.IsUnsafe) }

// escapeInvisible is escapeControls, and also escapes invisible characters.
func escapeInvisible(text string) string {
	return escapeRunes(text, func(char rune) bool { return plaintext.IsUnsafe(char) || unicode.Is(unicode.Cf, char) })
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
func truncate(text string) string { return plaintext.Shorten(oneLine(text), 60) }
