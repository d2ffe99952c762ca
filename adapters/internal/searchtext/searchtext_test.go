package searchtext_test

import (
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/adapters/internal/searchtext"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestEveryTextIsFoundByItselfAndNoTermHoldsAnOperator(t *testing.T) {
	letters := rapid.RuneFrom([]rune(" \"'*:&|\\ß.ー\u0301"), unicode.Latin, unicode.Han, unicode.Hangul, unicode.Thai, unicode.Arabic, unicode.So)
	property.Check(t, func(t *rapid.T) {
		text := rapid.OneOf(rapid.String(), rapid.StringOf(letters)).Draw(t, "text")
		for _, term := range searchtext.Terms(text) {
			require.True(t, term != "" && utf8.ValidString(term))
			require.False(t, strings.ContainsAny(term, " \"'*:&|!()\\\x00"), term)
		}
		if !strings.Contains(text, "\x1b") {
			require.True(t, searchtext.Parse(text).Matches(text))
		}
	})
}
