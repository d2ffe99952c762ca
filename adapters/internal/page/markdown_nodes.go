package page

import (
	"fmt"
	"html/template"
	"io"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark/v2/ast"
	tableast "github.com/yuin/goldmark/v2/extension/ast"
	"github.com/yuin/goldmark/v2/renderer"
	"github.com/yuin/goldmark/v2/renderer/html"

	"github.com/agenthub-go/agenthub/adapters/internal/page/highlight"
)

var escape = template.HTMLEscapeString

// ownNodes replaces the renderers of the nodes that could reach outside a message.
type ownNodes struct{}

func (ownNodes) RendererOptions(*html.Config) []html.Option {
	return []html.Option{html.WithNodeRenderers(map[ast.NodeKind]html.NodeRenderer{
		ast.KindText: around(textTags),
		ast.KindCodeSpan: around(func(n *ast.CodeSpan, source []byte, _ []string) (string, string) {
			return "<code>" + string(code("", n.Value.Value(source))), "</code>"
		}),
		ast.KindCodeBlock: around(func(n *ast.CodeBlock, source []byte, _ []string) (string, string) {
			language, _ := n.Language(source)
			return "<pre><code>" + string(code(language, string(n.Value.Bytes(source)))), "</code></pre>"
		}),
		// A message's headings stay out of the page's outline.
		ast.KindHeading: around(func(n *ast.Heading, _ []byte, _ []string) (string, string) {
			return fmt.Sprintf(`<p class="title-%d"><strong>`, n.Level), "</strong></p>"
		}),
		tableast.KindTable: around(func(*tableast.Table, []byte, []string) (string, string) {
			return `<div class="wide-table" tabindex="0"><table>`, "</table></div>"
		}),
		ast.KindLink: around(func(n *ast.Link, source []byte, _ []string) (string, string) {
			return linkTags(n, n.Destination.Value(source))
		}),
		// An image is only ever a link, since loading it would send its address, and any secret in that, to its host.
		ast.KindImage: around(func(n *ast.Image, source []byte, _ []string) (string, string) {
			start, end := linkTags(n, n.Destination.Value(source))
			return start + "Image: ", end
		}),
		ast.KindAutoLink: around(func(n *ast.AutoLink, source []byte, _ []string) (string, string) {
			label := escape(EscapeHidden(n.Label.Value(source)))
			if target, safe := safeTarget(n, n.Destination.Value(source)); safe {
				return anchor(target) + label, "</a>"
			}
			return label, ""
		}),
	})}
}

// around makes a renderer from the markup that goes before and after a node's children.
func around[N ast.Node](tags func(node N, source []byte, mentions []string) (start, end string)) html.NodeRenderer {
	return html.NodeRendererFunc(func(w io.Writer, source []byte, node ast.Node, entering bool, c renderer.Context) (ast.WalkStatus, error) {
		if !entering && !node.HasChildren() {
			return ast.WalkContinue, nil
		}
		markup, end := tags(node.(N), source, c.Get(mentionsKey).([]string))
		if !node.HasChildren() {
			markup += end
		} else if !entering {
			markup = end
		}
		_, err := io.WriteString(w, markup)
		return ast.WalkContinue, err
	})
}

var atName = regexp.MustCompile(`\B@[a-zA-Z0-9-]*[a-zA-Z0-9]`)

// textTags keeps line breaks, as a chat does.
func textTags(n *ast.Text, source []byte, mentions []string) (start, end string) {
	start = atName.ReplaceAllStringFunc(escape(n.Value.Value(source)), func(typed string) string {
		if slices.Contains(mentions, strings.ToLower(typed[1:])) {
			return `<span class="mention">` + typed + "</span>"
		}
		return typed
	})
	if n.SoftLineBreak() || n.HardLineBreak() {
		end = "<br>"
	}
	return start, end
}

// linkTags shows where a link leads, whatever its text says. One that is not safe is text.
func linkTags(node ast.Node, destination string) (start, end string) {
	target, safe := safeTarget(node, destination)
	if !safe {
		return "", ` <span class="muted">(` + escape(EscapeHidden(destination)) + ")</span>"
	}
	return anchor(target), ` <bdi class="host">(` + escape(EscapeHidden(target.Host+target.Opaque)) + ")</bdi></a>"
}

// safeTarget accepts absolute web and mail addresses, but none with a user's name, which can pass for a host, and no link in a link.
func safeTarget(node ast.Node, destination string) (*url.URL, bool) {
	for outer := node.Parent(); outer != nil; outer = outer.Parent() {
		if outer.Kind() == ast.KindLink || outer.Kind() == ast.KindImage {
			return nil, false
		}
	}
	target, err := url.Parse(destination)
	if err != nil || target.User != nil {
		return nil, false
	}
	return target, (target.Scheme == "https" || target.Scheme == "http") && target.Host != "" || target.Scheme == "mailto" && target.Opaque != ""
}

func anchor(target *url.URL) string {
	return `<a href="` + escape(target.String()) + `" target="_blank" rel="noopener noreferrer nofollow">`
}

// code colours code, and spells out its hidden characters.
func code(language, text string) template.HTML {
	var out strings.Builder
	for kind, token := range highlight.Tokens(language, EscapeHidden(strings.ReplaceAll(text, "\r\n", "\n"))) {
		if kind == highlight.Plain {
			out.WriteString(escape(token))
		} else {
			fmt.Fprintf(&out, `<span class="code-%s">%s</span>`, kind, escape(token))
		}
	}
	return template.HTML(out.String()) //nolint:gosec // each token is escaped
}
