// Package mention finds the @names in a message's text. It is the only parser of mentions, and takes linear time.
package mention

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Names returns the names that follow an @, in lower case, each once, in the order of the text. It skips
// code, e-mail addresses, URLs and @scope/package. Whether a name is anyone's is for the caller to find out.
func Names(text string) []string {
	if !strings.ContainsAny(text, "@＠") {
		return nil
	}
	var names []string
	known := map[string]bool{}
	for _, part := range prose(text) {
		for _, name := range namesIn(part) {
			if name = strings.ToLower(name); !known[name] {
				known[name] = true
				names = append(names, name)
			}
		}
	}
	return names
}

// urlPattern matches from a scheme, or from a host with a path, to the first character that ends a URL in prose.
var urlPattern = regexp.MustCompile(`(?i)(?:[a-z]://|\bmailto:|\bwww\.|[a-z0-9]\.[a-z]{2,}(?::\d+)?/)[^\s<>"()\[\]\p{Z}，。、；！？）」]*`)

func namesIn(text string) (names []string) {
	text = urlPattern.ReplaceAllString(text, " ")
	lastEnd := -1 // where the last mention ended
	for at, char := range text {
		if char != '@' && char != '＠' { // Chinese and Japanese keyboards type the wide one
			continue
		}
		start := at + utf8.RuneLen(char)
		rest := strings.TrimLeftFunc(text[start:], inName)
		end := len(text) - len(rest)
		// In "@coder/@critic" the slash separates two mentions, and is no part of a path.
		afterMention := at == lastEnd+1 && lastEnd >= 0
		if end > start && (afterMention || canFollow(text[:at], rest)) && canEndBefore(rest) {
			names, lastEnd = append(names, text[start:end]), end
		}
	}
	return names
}

// canFollow reports whether a mention can start after the text. rest is what follows the name.
func canFollow(before, rest string) bool {
	last, _ := utf8.DecodeLastRuneInString(before)
	if inSpacedWord(last) || last == '/' || last == '\\' {
		return false
	}
	domain, dotted := strings.CutPrefix(rest, ".")
	if !dotted || !startsWithAlphanumeric(domain) {
		return true
	}
	// A domain follows, so this is an e-mail address if a mailbox comes before.
	last, _ = utf8.DecodeLastRuneInString(strings.TrimRight(before, "._%+-"))
	return !unicode.IsLetter(last) && !unicode.IsDigit(last)
}

// canEndBefore reports whether a name can end before the text, which then continues neither a word nor a package's name.
func canEndBefore(rest string) bool {
	if next, _ := utf8.DecodeRuneInString(rest); inSpacedWord(next) {
		return false
	}
	if path, ok := strings.CutPrefix(rest, "/"); ok {
		return !startsWithAlphanumeric(path)
	}
	return !startsWithAlphanumeric(strings.TrimLeft(rest, "_"))
}

// unspacedScripts write a name directly beside other words. Korean has spaces, but joins particles to a name.
var unspacedScripts = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan,
}

// inSpacedWord reports whether the character is part of a word in a script that separates its words with spaces.
func inSpacedWord(char rune) bool {
	if char < utf8.RuneSelf {
		return isAlphanumeric(char)
	}
	// The common script has what unspaced scripts share, such as the Japanese long vowel mark.
	return unicode.IsLetter(char) && !unicode.In(char, unspacedScripts...) && !unicode.Is(unicode.Common, char)
}

func inName(char rune) bool { return char == '-' || isAlphanumeric(char) }

func startsWithAlphanumeric(text string) bool { return text != "" && isAlphanumeric(rune(text[0])) }

func isAlphanumeric(char rune) bool {
	return 'a' <= char && char <= 'z' || 'A' <= char && char <= 'Z' || '0' <= char && char <= '9'
}

// Resolve returns the id of the agent with a name from Names. If there is none, it reads trailing
// hyphens, and all from a double hyphen on, as a dash after the name.
func Resolve(name string, idByName map[string]string) (id string, found bool) {
	if id, found = idByName[name]; !found {
		name, _, _ = strings.Cut(name, "--")
		id, found = idByName[strings.TrimSuffix(name, "-")]
	}
	return id, found
}
