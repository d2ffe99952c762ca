package highlight

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/test/property"
)

func TestTokensHaveTheirKinds(t *testing.T) {
	for _, c := range []struct{ language, code, want string }{
		{"Go", "func f2() { return \"a\\\"//\" } // 1", `keyword<func> name<f2>() { keyword<return> string<"a\"//"> } comment<// 1>`},
		{"py", "x = f'''a\nb''' # if\n0x1F", "x = fstring<'''a\nb'''> comment<# if>\nnumber<0x1F>"},
		{"js", "'open\nlet /* open", "string<'open>\nkeyword<let> comment</* open>"},
		{"json", `{"a": "b", "c": null}`, `{name<"a">: string<"b">, name<"c">: keyword<null>}`},
		{"yaml", "run-as: it's http://a#b", "name<run-as>: it's http://a#b"},
		{"sql", "SELECT 1 -- one", "keyword<SELECT> number<1> comment<-- one>"},
		{"", "diff --git a b\n--- a\n@@ -1 +1 @@\n--- x\n+y\n z", "comment<diff --git a b\n>comment<--- a\n>hunk<@@ -1 +1 @@\n>removed<--- x\n>added<+y\n> z"},
		{"unknown", "if 1", "if 1"},
	} {
		var got strings.Builder
		for kind, text := range Tokens(c.language, c.code) {
			if kind != Plain {
				text = fmt.Sprintf("%s<%s>", kind, text)
			}
			got.WriteString(text)
		}
		assert.Equal(t, c.want, got.String())
	}
}

func TestNoCodeIsLostOrCutInsideACharacter(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		language := rapid.SampledFrom([]string{"go", "py", "sh", "sql", "json", "yaml", "css", "diff"}).Draw(t, "language")
		code := rapid.StringOf(rapid.RuneFrom([]rune("\"'`\\/*#-+@:( \nif1é語"))).Draw(t, "code")
		var joined strings.Builder
		for _, text := range Tokens(language, code) {
			require.True(t, utf8.ValidString(text))
			joined.WriteString(text)
		}
		require.Equal(t, code, joined.String())
	})
}
