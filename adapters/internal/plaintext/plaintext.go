// Package plaintext makes others' text safe to show.
package plaintext

import (
	"regexp"
	"strings"
	"unicode"
)

// escapeSequence matches what ECMA-48 terminals obey: control sequences, and
// control strings up to their terminator.
var escapeSequence = regexp.MustCompile(`(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]` +
	`|(?:\x1b[\]PX^_]|[\x90\x98\x9d-\x9f])[^\x07\x1b\x9c\n]*(?:\x07|\x1b\\|\x9c)` +
	`|\x1b[ -/]*[0-~]`)

// IsUnsafe reports whether a character can move the cursor or reorder text.
func IsUnsafe(char rune) bool {
	return char != '\n' && char != '\t' &&
		(unicode.IsControl(char) || unicode.In(char, unicode.Bidi_Control, unicode.Zl, unicode.Zp))
}

// Strip removes whatever a terminal would act on. Bytes that are not UTF-8 become U+FFFD.
func Strip(text string) string {
	return strings.Map(func(char rune) rune {
		if IsUnsafe(char) {
			return -1
		}
		return char
	}, escapeSequence.ReplaceAllString(text, ""))
}

// Shorten cuts text to at most limit characters, the last of which is then an ellipsis.
func Shorten(text string, limit int) string {
	if chars := []rune(text); len(chars) > limit {
		return string(chars[:limit-1]) + "…"
	}
	return text
}
