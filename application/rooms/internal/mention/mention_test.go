package mention

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/test/property"
)

func TestNames(t *testing.T) {
	for text, want := range map[string]string{
		"@coder please fix the login bug":          "coder",
		"@Coder, @CODER and @critic.":              "coder critic",
		"(@a) [@b] {@c} <@d> \"@e\" “@f” @g's @h?": "a b c d e f g h",
		"**@a** *@b* _@c_ __@d__ ~~@e~~":           "a b c d e",
		"[@coder](https://example.com/@critic)":    "coder",
		"@a/@b, @c,@d":                             "a b c d",
		"thanks.@coder":                            "coder",
		"ask @coder.Then wait":                     "coder",
		"请@coder看看，レビュー＠critic、@a님 ช่วย@bด้วย": "coder critic a b",
		"@build-bot-2": "build-bot-2",

		"me@coder.com josé@coder ada+@coder.com 用户@coder.com":         "",
		"https://x.com/@coder medium.com/@coder www.x.com?u=@coder":   "",
		"x.com/a?by=@coder mailto:?to=@coder ssh://@coder":            "",
		"(https://x.com),@coder https://x.com，@critic":                "coder critic",
		"npm i @coder/sdk from node_modules/@coder":                   "",
		"@coder_bot @coderé \\@coder @ coder @":                       "",
		"`@a` ``a ` @b`` @c":                                          "c",
		"a ` alone @coder":                                            "coder",
		"a ` here\n\n@coder and a ` there":                            "coder",
		"```go\n@a\n```\n@b\n~~~\n@c\n~~~\n":                          "b",
		"````\n```\n@a\n```\n````\r\n@b":                              "b",
		"- ```\n  @a\n\n  @a\n  ```\n> ```\n> @b\n> ```\n```@c``` @d": "d",
		"```\n@a is in a block that never ends":                       "",
	} {
		assert.Equal(t, want, strings.Join(Names(text), " "), text)
	}
}

func TestADashIsNoPartOfAName(t *testing.T) {
	members := map[string]string{"coder": "1", "odd-": "2"}
	for name, want := range map[string]string{"coder": "1", "coder-": "1", "coder--please": "1", "odd-": "2", "coder-bot": "", "odd": ""} {
		id, _ := Resolve(name, members)
		assert.Equal(t, want, id, name)
	}
}

func TestCodeHidesAnyTextAndNothingAfterIt(t *testing.T) {
	pieces := rapid.SliceOf(rapid.SampledFrom([]string{"@a", "@", "`", "```", "~~~", " ", "\n", "x", ".", "/", "http://", "語", "\xff"}))
	property.Check(t, func(t *rapid.T) {
		text := strings.Join(pieces.Draw(t, "pieces"), "")
		for _, name := range Names(text) {
			assert.Contains(t, text, "@"+name)
		}
		fence := strings.Repeat("`", len(text)+3)
		assert.Equal(t, []string{"b"}, Names(fence+"\n"+text+"\n"+fence+"\n@b"))
	})
}

// BenchmarkNames has the texts that a careless parser takes quadratic time over. Bytes a second should not fall with the size.
func BenchmarkNames(b *testing.B) {
	for name, piece := range map[string]string{"at signs": "@", "names": "@a.", "backticks": "@` ``", "dots": ".@a.b", "hosts": "a.bc@"} {
		for _, size := range []int{1 << 10, 1 << 14} {
			text := strings.Repeat(piece, size/len(piece))
			b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					Names(text)
				}
			})
		}
	}
}
