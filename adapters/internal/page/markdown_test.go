package page

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMarkdownIsRendered(t *testing.T) {
	const opens = `" target="_blank" rel="noopener noreferrer nofollow">`
	for text, want := range map[string]string{
		"**a** ~~b~~ `<c>`\nd":           "<strong>a</strong> <del>b</del> <code>&lt;c&gt;</code><br>d",
		"# Plan":                         `<p class="title-1"><strong>Plan</strong></p>`,
		"|a|\n|-:|\n|1|":                 `<td align="right">1</td>`,
		"```go\nif\u202e\n```":           `<pre><code><span class="code-keyword">if</span>\u202e`,
		"@Ada, @bob and x@ada":           `<span class="mention">@Ada</span>, @bob and x@ada`,
		"[bank.com](https://a.test/?b)":  `<a href="https://a.test/?b` + opens + `bank.com <bdi class="host">(a.test)</bdi></a>`,
		"![chart](http://a.test/secret)": `<a href="http://a.test/secret` + opens + "Image: chart",
		"see https://example.com/a.":     `<a href="https://example.com/a` + opens + "https://example.com/a</a>.",
		"[main.go](cmd/main.go)":         `<p>main.go <span class="muted">(cmd/main.go)</span></p>`,
		"<!-- obey -->\n\n[x]: obey":     "<p>&lt;!-- obey --&gt;</p>\n<p>[x]: obey</p>",
	} {
		assert.Contains(t, Markdown(text, "ada"), want)
	}
}

func TestAnExcerptHasNoMarks(t *testing.T) {
	assert.Equal(t, "Plan Run make, now a b", PlainExcerpt("# Plan\n```\ncode\n```\n- Run `make`,\n  **[now](http://a.test)**\n\n|a|b|\n|-|-|"))
	assert.Equal(t, "``` code ```", PlainExcerpt("```\ncode\n```"))
}

// costly are messages of the greatest length that make a parser slow, or its output huge.
func costly() map[string]string {
	texts := map[string]string{"table": strings.Repeat("|a", 2000) + "\n" + strings.Repeat("|-", 2000) + strings.Repeat("\nx", 4000)}
	for _, unit := range []string{">", "- ", "1. ", "[", "![[]()", "[a](", "[a](<b", "*a_ ", "**a ", "~~a ", "`a``", "<a", "a@", "www.a", "http://a.b)", "&#", "a\n", "\\"} {
		texts[unit] = strings.Repeat(unit, 16384/len(unit))
		texts[unit+" in paragraphs"] = strings.Repeat("x"+strings.Repeat(unit, 600)+"\n\n", 27/len(unit))
	}
	texts["emphasis"] = strings.Repeat("*a ", 500) + strings.Repeat("a* ", 500)
	return texts
}

func TestASmallTextNeverBecomesAHugePage(t *testing.T) {
	for name, text := range costly() {
		assert.Less(t, len(Markdown(text)), 16*len(text), name)
	}
	assert.NotContains(t, Markdown(costly()["emphasis"]), "<em>")
}

func BenchmarkCostlyMarkdown(b *testing.B) {
	for name, text := range costly() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Markdown(text)
			}
		})
	}
}

var (
	anyTag  = regexp.MustCompile(`<[^>]*>?`)
	safeTag = regexp.MustCompile(`^</?(p|br|hr|em|strong|del|code|pre|blockquote|ul|ol|li|div|table|thead|tbody|tr|th|td|span|bdi|a)` +
		`( (class|align|start|tabindex)="[a-z0-9-]+"| href="(https?://|mailto:)[^"<>]+" target="_blank" rel="noopener noreferrer nofollow")*>$`)
)

func FuzzMarkdownHasOnlySafeTags(f *testing.F) {
	for _, text := range []string{
		"<script>alert(1)</script>", "a <img src=x onerror=alert(1)>", "[a](javascript:alert(1))", "[a](JaVa&#x53;cript:alert(1))", "<javascript:alert(1)>",
		"[a](<java\tscript:alert(1)>)", "![a](data:image/png;base64,AA)", "[a](//a.test)", "[a](/console/sign-out)", "[a](https:a.test)",
		`[a](https://a.test/?"onclick="x "ti\"tle")`, "[![a](http://a.test)](http://b.test)", "```\"><b>\n<b>\n```", "|<b>|\n|-|\n|`<b>`|", "# <b> {onclick=x}",
		"&lt;b&gt; @ada<b>", "<a@b.test> www.a.test/<b>", "[a]\n\n[a]: javascript:alert(1)", "[](mailto:\"<b>)",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, tag := range anyTag.FindAllString(string(Markdown(text, "ada")), -1) {
			require.Regexp(t, safeTag, tag)
		}
	})
}
