package reference

import (
	"regexp"
	"strings"
)

// Prose is the Markdown that the file uses: paragraphs, tables, code and bold.
type Prose string

// Span is a run of text in one style.
type Span struct {
	Text       string
	Code, Bold bool
}

// Block is a paragraph, or a table whose first row is its head.
type Block struct {
	Text Prose
	Rows [][]Prose
}

var spanPattern = regexp.MustCompile("`([^`]+)`|\\*\\*([^*]+)\\*\\*|[^`*]+|.")

// Spans splits the text where its style changes.
func (p Prose) Spans() (spans []Span) {
	for _, match := range spanPattern.FindAllStringSubmatch(string(p), -1) {
		span := Span{Text: match[0], Code: match[1] != "", Bold: match[2] != ""}
		if span.Code || span.Bold {
			span.Text = match[1] + match[2]
		}
		spans = append(spans, span)
	}
	return spans
}

// Blocks splits the text at its empty lines.
func (p Prose) Blocks() (blocks []Block) {
	for text := range strings.SplitSeq(string(p), "\n\n") {
		if strings.HasPrefix(text, "|") {
			blocks = append(blocks, Block{Rows: rows(text)})
		} else if text != "" {
			blocks = append(blocks, Block{Text: Prose(text)})
		}
	}
	return blocks
}

func rows(table string) (rows [][]Prose) {
	for line := range strings.Lines(table) {
		if strings.HasPrefix(line, "|-") {
			continue
		}
		var row []Prose
		for cell := range strings.SplitSeq(strings.Trim(line, "|\n"), "|") {
			row = append(row, Prose(strings.TrimSpace(cell)))
		}
		rows = append(rows, row)
	}
	return rows
}
