// Package highlight splits code into the few kinds of token that a reader needs coloured. It takes linear time and
// builds no tables: every command shares this program's start-up memory, to which a library of full lexers adds 7 MiB.
package highlight

import (
	"iter"
	"strings"
)

// Kind is a kind of token, and its class in the style sheet.
type Kind string

// The kinds. The last three are lines of a diff.
const (
	Plain   Kind = ""
	Comment Kind = "comment"
	String  Kind = "string"
	Number  Kind = "number"
	Keyword Kind = "keyword"
	Name    Kind = "name"
	Added   Kind = "added"
	Removed Kind = "removed"
	Hunk    Kind = "hunk"
)

// Tokens yields all of the code, in order. The language is a name or a file's extension; an unknown one is Plain.
func Tokens(language, code string) iter.Seq2[Kind, string] {
	language = strings.ToLower(language)
	if language == "diff" || language == "patch" || language == "" && strings.HasPrefix(code, "diff --git ") {
		return diffLines(code)
	}
	rules, known := syntaxOf(language)
	return func(yield func(Kind, string) bool) {
		plainFrom := 0
		for at := 0; known && at < len(code); {
			kind, length := rules.next(code[:at], code[at:])
			if kind != Plain {
				if !yield(Plain, code[plainFrom:at]) || !yield(kind, code[at:at+length]) {
					return
				}
				plainFrom = at + length
			}
			at += length
		}
		yield(Plain, code[plainFrom:])
	}
}

func diffLines(code string) iter.Seq2[Kind, string] {
	return func(yield func(Kind, string) bool) {
		inHunk := false // where "--- x" is a removed line, and no file's name
		for line := range strings.Lines(code) {
			kind := Plain
			switch {
			case strings.HasPrefix(line, "@@"):
				kind, inHunk = Hunk, true
			case strings.HasPrefix(line, "diff "), !inHunk && (strings.HasPrefix(line, "--- ") || strings.HasPrefix(line, "+++ ")):
				kind, inHunk = Comment, false
			case line[0] == '+':
				kind = Added
			case line[0] == '-':
				kind = Removed
			}
			if !yield(kind, line) {
				return
			}
		}
	}
}

// next reads the token at the start of rest, which is not empty.
func (s syntax) next(before, rest string) (kind Kind, length int) {
	afterWord := before != "" && inWord(before[len(before)-1])
	afterSpace := before == "" || before[len(before)-1] <= ' '
	switch {
	case s.blockComments && strings.HasPrefix(rest, "/*"):
		return Comment, through(rest, 2, "*/")
	case s.lineComment != "" && strings.HasPrefix(rest, s.lineComment) && (afterSpace || s.lineComment != "#"):
		return Comment, len(strings.TrimSuffix(rest[:through(rest, 1, "\n")], "\n"))
	case strings.IndexByte(s.quotes, rest[0]) >= 0 && (!afterWord || !s.bareText):
		kind, length = String, stringLength(rest)
	case inWord(rest[0]):
		for length < len(rest) && (inWord(rest[length]) || s.bareText && rest[length] == '-') {
			length++
		}
		kind = s.kindOfWord(rest[:length])
	default:
		return Plain, 1
	}
	if after := rest[length:]; s.keys && strings.HasPrefix(after, ":") && !strings.HasPrefix(after, ":/") || kind == Plain && strings.HasPrefix(after, "(") {
		kind = Name
	}
	return kind, length
}

func (s syntax) kindOfWord(word string) Kind {
	if s.anyCase {
		word = strings.ToLower(word)
	}
	switch {
	case '0' <= word[0] && word[0] <= '9':
		return Number
	case strings.Contains(s.keywords, " "+word+" "):
		return Keyword
	default:
		return Plain
	}
}

// stringLength ends a string that is left open with its line, unless its quotes are of a kind that spans lines.
func stringLength(text string) int {
	quote := text[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(text, triple) {
		return through(text, 3, triple)
	}
	if quote == "`" {
		return through(text, 1, quote)
	}
	for at := 1; at < len(text); at++ {
		switch text[at] {
		case '\\':
			at++
		case '\n':
			return at
		case quote[0]:
			return at + 1
		}
	}
	return len(text)
}

// through returns the length of text up to and with the first end past an offset, or of all of it.
func through(text string, offset int, end string) int {
	_, rest, _ := strings.Cut(text[offset:], end)
	return len(text) - len(rest)
}

func inWord(char byte) bool {
	return char == '_' || char >= 0x80 || '0' <= char && char <= '9' || 'a' <= char|0x20 && char|0x20 <= 'z'
}
