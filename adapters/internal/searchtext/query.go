package searchtext

import (
	"regexp"
	"slices"
	"strings"
)

// maxParts bounds the words and phrases of a query that count, and the terms that are looked up.
const maxParts = 64

// Query is what a message must hold.
type Query struct{ phrases []phrase }

// phrase is a run of terms. If prefix is set, the last need only begin a word.
type phrase struct {
	terms  []string
	prefix bool
}

// Term is a word to look up in an index, or the beginning of one.
type Term struct {
	Text   string
	Prefix bool
}

var (
	// A quotation mark without its partner is punctuation like any other.
	queryPart = regexp.MustCompile(`["“][^"“”]*["”]\*?|[^\s\pZ"“”]+`)
	// Seven digits is Git's shortest abbreviation of a hash.
	hashPrefix = regexp.MustCompile(`^[0-9a-f]{7,}$`)
)

// Parse reads any text. Each word, and each "quoted phrase", must occur with its terms in order.
// One that ends with * matches as a prefix, and so does an unquoted hexadecimal number of seven digits or more.
func Parse(text string) Query {
	var q Query
	for _, part := range queryPart.FindAllString(text, -1) {
		terms := Terms(part)
		if len(terms) == 0 || len(q.phrases) == maxParts {
			continue
		}
		isHash := !strings.ContainsAny(part, `"”`) && hashPrefix.MatchString(terms[len(terms)-1])
		q.phrases = append(q.phrases, phrase{terms: terms, prefix: isHash || strings.HasSuffix(strings.TrimRight(part, `"”`), "*")})
	}
	return q
}

// Lookup returns distinct terms that every match holds. An index knows nothing of their order, so check what it finds with Matches.
func (q Query) Lookup() []Term {
	var lookup []Term
	for _, p := range q.phrases {
		for i, text := range p.terms {
			term := Term{Text: text, Prefix: p.prefix && i == len(p.terms)-1}
			if len(lookup) < maxParts && !slices.Contains(lookup, term) {
				lookup = append(lookup, term)
			}
		}
	}
	return lookup
}

// Matches reports whether the text holds all of the query.
func (q Query) Matches(text string) bool {
	joined := " " + strings.Join(Terms(text), " ") + " "
	for _, p := range q.phrases {
		wanted := " " + strings.Join(p.terms, " ")
		if !p.prefix {
			wanted += " "
		}
		if !strings.Contains(joined, wanted) {
			return false
		}
	}
	return true
}
