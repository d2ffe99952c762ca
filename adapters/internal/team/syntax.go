package team

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"

	"github.com/agenthub-go/agenthub/adapters/internal/userfile"
)

// parse returns the root of the file's one document.
func (f *File) parse(content []byte) (*yaml.Node, error) {
	lines := slices.Collect(strings.Lines(decode(content)))
	if bad := slices.IndexFunc(lines, func(line string) bool { return !utf8.ValidString(line) }); bad >= 0 {
		return nil, f.mistake(bad+1, "this is not UTF-8; save the file as UTF-8")
	}
	documents, err := parseDocuments(lines)
	switch {
	case err != nil:
		return nil, f.syntaxMistake(lines, err)
	case len(documents) == 0:
		return &yaml.Node{Kind: yaml.MappingNode}, nil
	case len(documents) > 1:
		return nil, f.mistake(documents[1].Line, "a second document starts here; remove the '---' before it")
	default:
		return documents[0], nil
	}
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func decode(content []byte) string {
	// UTF-16 without a mark shows in the NUL beside the first character.
	if at := bytes.IndexByte(content, 0); at == 0 || at == 1 {
		order := []unicode.Endianness{unicode.BigEndian, unicode.LittleEndian}[at]
		content, _ = unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(content) // it replaces what it cannot decode
	}
	return lineEnds.Replace(string(userfile.Decode(content)))
}

// parseDocuments leaves out the empty ones.
func parseDocuments(lines []string) (roots []*yaml.Node, err error) {
	for decoder := yaml.NewDecoder(strings.NewReader(strings.Join(lines, ""))); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return roots, nil
		} else if err != nil {
			return nil, err
		}
		if root := document.Content[0]; !isNull(root) {
			roots = append(roots, root)
		}
	}
}

var (
	parserPrefix = regexp.MustCompile(`^yaml: (line \d+: )?`)
	leadingKey   = regexp.MustCompile(`^\s*([\w-]+):`)
	bareAtSign   = regexp.MustCompile(`[:\[,-]\s*@`)
)

// syntaxMistake blames the line after the longest start of the file that is sound.
// The parser's own line is often that of the enclosing block, or missing.
func (f *File) syntaxMistake(lines []string, cause error) error {
	at := len(lines) - 1
	for ; at > 0; at-- {
		if _, err := parseDocuments(lines[:at]); err == nil {
			break
		}
	}
	problem := "this is not valid YAML"
	for _, line := range slices.Backward(lines[:at+1]) {
		if key := leadingKey.FindStringSubmatch(line); key != nil {
			problem += ", near '" + key[1] + "'"
			break
		}
	}
	problem += ": " + parserPrefix.ReplaceAllString(cause.Error(), "")
	switch line := lines[at]; {
	case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
		problem += "; indent with spaces, not tabs"
	case bareAtSign.MatchString(line):
		problem += "; put quotes round a value that starts with @"
	case strings.Contains(problem, "mapping values"):
		problem += "; check the indentation, and put quotes round a value that contains ': '"
	}
	return f.mistake(at+1, "%s", problem)
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }
