package page

import (
	"cmp"
	"html/template"
	"strings"
	"sync"

	"github.com/yuin/goldmark/v2/ast"
	"github.com/yuin/goldmark/v2/extension"
	"github.com/yuin/goldmark/v2/parser"
	"github.com/yuin/goldmark/v2/renderer"
	"github.com/yuin/goldmark/v2/renderer/html"
	"github.com/yuin/goldmark/v2/util"
)

// Past these bounds a text is shown as it was written, since a small one could take long to parse or become a huge page.
const (
	maxMarkdownBytes = 64 << 10
	maxNesting       = 40
	maxTableCells    = 10_000
	maxInlineMarks   = 2000
)

// markdownParser knows no HTML, which so stays text, and no link definitions, which would hide text from the reader.
var markdownParser = sync.OnceValue(func() parser.Parser {
	return parser.New(
		parser.WithDefaultParsers(false),
		parser.WithBlockParsers(
			util.Prioritized(parser.NewSetextHeadingParser(), 1), util.Prioritized(parser.NewThematicBreakParser(), 2),
			util.Prioritized(parser.NewListParser(), 3), util.Prioritized(parser.NewListItemParser(), 4),
			util.Prioritized(parser.NewCodeBlockParser(), 5), util.Prioritized(parser.NewATXHeadingParser(), 6),
			util.Prioritized(parser.NewFencedCodeBlockParser(), 7), util.Prioritized(parser.NewBlockquoteParser(), 8),
			util.Prioritized(parser.NewParagraphParser(), 9),
		),
		parser.WithInlineParsers(
			util.Prioritized(parser.NewCodeSpanParser(), 1), util.Prioritized(parser.NewLinkParser(), 2),
			util.Prioritized(parser.NewAutoLinkParser(), 3), util.Prioritized(parser.NewEmphasisParser(), 4),
		),
		parser.WithExtensions(extension.NewTableParser(), extension.NewStrikethroughParser(), extension.NewLinkifyParser()),
	)
})

var markdownRenderer = sync.OnceValue(func() html.Renderer {
	return html.New(html.WithExtensions(
		extension.NewTableHTMLRenderer(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute)), // the policy allows no style
		extension.NewStrikethroughHTMLRenderer(), ownNodes{},
	))
})

// mentionsKey holds the names to mark in the text that is being rendered.
var mentionsKey = renderer.NewContextKey()

// Markdown renders untrusted text, and marks the @names that are among the mentions.
func Markdown(text string, mentions ...string) template.HTML {
	if !tooCostly(text) {
		source, context := []byte(text), renderer.NewContext()
		context.Set(mentionsKey, mentions)
		document := markdownParser().Parse(source)
		var out strings.Builder
		if !deeperThan(document, maxNesting) && markdownRenderer().Render(&out, source, document, renderer.WithContext(context)) == nil {
			return template.HTML(out.String()) //nolint:gosec // the renderer escapes all text
		}
	}
	return template.HTML(`<p class="text">` + template.HTMLEscapeString(text) + "</p>") //nolint:gosec // escaped here
}

// PlainExcerpt returns the start of a Markdown text as one line without its marks. It leaves out blocks of code if there is prose.
func PlainExcerpt(text string) string {
	text = strings.ToValidUTF8(text[:min(len(text), 2000)], "")
	var words strings.Builder
	if source := []byte(text); !tooCostly(text) {
		_ = ast.Walk(markdownParser().Parse(source), func(node ast.Node, entering bool) (ast.WalkStatus, error) { // it returns no error
			if entering {
				words.WriteString(wordsOf(node, source))
			}
			return ast.WalkContinue, nil
		})
	}
	return Excerpt(strings.Join(strings.Fields(cmp.Or(strings.TrimSpace(words.String()), text)), " "))
}

func wordsOf(node ast.Node, source []byte) string {
	switch n := node.(type) {
	case *ast.Text:
		if n.SoftLineBreak() || n.HardLineBreak() {
			return n.Value.Value(source) + " "
		}
		return n.Value.Value(source)
	case *ast.CodeSpan:
		return n.Value.Value(source)
	case *ast.AutoLink:
		return n.Label.Value(source)
	case ast.BlockNode:
		return " "
	default:
		return ""
	}
}

// tooCostly bounds what the parser takes more than linear time for. It fills a table's short rows, so cells are columns times rows.
func tooCostly(text string) bool {
	var cells, columns, marks int
	for line := range strings.Lines(text) {
		if strings.TrimSpace(line) == "" {
			columns, marks = 0, 0
		}
		columns = max(columns, strings.Count(line, "|"))
		cells += columns
		for _, mark := range [...]string{"[", "*", "_", "~", "`", "<"} {
			marks += strings.Count(line, mark)
		}
		prefix := line[:len(line)-len(strings.TrimLeft(line, " \t>-+*.)0123456789"))]
		if cells > maxTableCells || marks > maxInlineMarks || strings.Count(prefix, ">") > maxNesting || len(strings.Fields(prefix)) > maxNesting {
			return true
		}
	}
	return len(text) > maxMarkdownBytes
}

func deeperThan(node ast.Node, depth int) bool {
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		if depth == 0 || deeperThan(child, depth-1) {
			return true
		}
	}
	return false
}

// isLong guesses whether a text fills more than a screen, and so should be folded.
func isLong(text string) bool {
	const rowLength, mostRows = 110, 26
	rows := 0
	for line := range strings.Lines(text) {
		rows += (len(strings.TrimSpace(line)) + rowLength - 1) / rowLength
	}
	return rows > mostRows || strings.Count(text, "\n") > 2*mostRows
}
