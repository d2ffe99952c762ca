// Package searchtext splits messages and queries into search terms. Doing it here makes
// every database agree on what matches, and leaves nothing that one could read as an operator.
//
// A change to what Terms returns needs a new index, since stored terms would no longer match.
package searchtext

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// maxTermBytes is where a long word is cut, in the index and in a query alike.
const maxTermBytes = 64

// Terms returns the text's words and emoji in order, without letter case or accents.
// In the scripts of byCharacter, each character is a term.
func Terms(text string) []string {
	var terms []string
	text = fold(stripEscapes(text))
	start, single := -1, false
	end := func(at int) {
		if start >= 0 {
			terms = append(terms, strings.ToValidUTF8(text[start:min(at, start+maxTermBytes)], ""))
		}
		start = -1
	}
	for i, r := range text {
		switch {
		case r >= utf8.RuneSelf && unicode.IsMark(r): // it stays with the character before it
		case r >= utf8.RuneSelf && standsAlone(r):
			end(i)
			start, single = i, true
		case !unicode.IsLetter(r) && !unicode.IsNumber(r):
			end(i)
		case start < 0 || single:
			end(i)
			start, single = i, false
		}
	}
	end(len(text))
	return terms
}

// A terminal's colours may change within a word. Its other escape sequences move the cursor, and so separate words.
var (
	colourEscape = regexp.MustCompile(`\x1b\[[0-9;:]*[mK]`)
	otherEscape  = regexp.MustCompile(`\x1b(\[[0-?]*[ -/]*[@-~]|[ -/]*[0-~])`)
)

func stripEscapes(text string) string {
	if !strings.Contains(text, "\x1b") {
		return text
	}
	return otherEscape.ReplaceAllLiteralString(colourEscape.ReplaceAllLiteralString(text, ""), " ")
}

// fold applies Unicode's full case folding, under which ß is ss, and compatibility
// forms. It composes last, so that a Hangul syllable or a voiced kana is one character.
func fold(text string) string {
	if strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) < 0 {
		return strings.ToLower(text)
	}
	text = norm.NFKD.String(cases.Fold().String(norm.NFKD.String(text)))
	return norm.NFC.String(plainLetters.Replace(strings.Map(dropIgnored, text)))
}
