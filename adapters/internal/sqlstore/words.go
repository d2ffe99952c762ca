package sqlstore

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// maxWordBytes is where a long word is cut, in the index and in a query alike.
const maxWordBytes = 64

// splitWords splits a query as the messages in the old index, message_words, were split. It must not change.
func splitWords(text string) []string {
	var found []string
	var word []byte
	end := func() {
		if len(word) > 0 {
			found = append(found, string(word))
			word = word[:0]
		}
	}
	for _, r := range strings.ToLower(norm.NFKD.String(text)) {
		switch {
		case isAccent(r):
		case isOneCharacterWord(r):
			end()
			found = append(found, string(r))
		case !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r):
			end()
		case len(word) < maxWordBytes:
			word = utf8.AppendRune(word, r)
		}
	}
	end()
	return found
}

// isAccent matches the combining marks of Latin, Greek and Cyrillic letters, and the variation selectors of emoji.
func isAccent(r rune) bool { return (r >= 0x300 && r <= 0x36f) || (r >= 0xfe00 && r <= 0xfe0f) }

// isOneCharacterWord matches emoji, and the scripts that put no space between words.
func isOneCharacterWord(r rune) bool {
	return r >= utf8.RuneSelf && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.So)
}
