package team

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// value is a node of the file, with the keys that lead to it for messages.
type value struct {
	*yaml.Node
	path string
}

type (
	reader func(value) error
	fields map[string]reader
)

func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// readPairs reads a mapping in the file's order, and then what it merges in with "<<".
func (f *File) readPairs(v value, read func(key *yaml.Node, v value) error) error {
	if v.Kind != yaml.MappingNode && !isNull(v.Node) {
		return f.mistake(v.Line, "%s must consist of 'key: value' pairs", v.path)
	}
	pairs, own := slices.Clone(v.Content), len(v.Content)
	lineOf, merged := map[string]int{}, map[*yaml.Node]bool{}
	for i := 0; i < len(pairs); i += 2 {
		key, child := pairs[i], resolved(pairs[i+1])
		first, repeated := lineOf[canonical(key.Value)]
		switch {
		case key.Value == "<<" && child.Kind == yaml.MappingNode:
			if !merged[child] {
				pairs, merged[child] = append(pairs, child.Content...), true
			}
		case repeated && i < own:
			return f.mistake(key.Line, "%s has '%s' already, at line %d", v.path, key.Value, first)
		case !repeated:
			lineOf[canonical(key.Value)] = key.Line
			if err := read(key, value{child, strings.TrimPrefix(v.path+"."+key.Value, "the file.")}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *File) readFields(v value, known fields) error {
	return f.readPairs(v, func(key *yaml.Node, child value) error {
		if read, ok := known[key.Value]; ok {
			return read(child)
		}
		keys := slices.Sorted(maps.Keys(known))
		return f.mistake(key.Line, "%s has no key '%s'. The nearest is '%s'; it takes %s", v.path, key.Value, nearest(key.Value, keys), strings.Join(keys, ", "))
	})
}

func (f *File) readNamed(v value, read func(Name, value) error) error {
	return f.readPairs(v, func(key *yaml.Node, child value) error {
		name, err := f.name(key.Value, value{key, v.path})
		if err != nil {
			return err
		}
		return read(name, child)
	})
}

func nearest(typed string, choices []string) string {
	distance := func(choice string) int {
		return levenshtein.ComputeDistance(strings.ToLower(typed), strings.ToLower(choice))
	}
	return slices.MinFunc(choices, func(a, b string) int { return distance(a) - distance(b) })
}

func canonical(name string) string { return strings.ToLower(strings.TrimLeft(name, "@#")) }

func (f *File) name(text string, in value) (Name, error) {
	if !identity.IsName(canonical(text)) {
		return Name{}, f.mistake(in.Line, "%q in %s is not a name: use up to 64 letters, digits and hyphens", text, in.path)
	}
	return Name{canonical(text), in.Line}, nil
}

// list reads each item of a list of texts. One text stands for the list of its words.
func (f *File) list(v value, read reader) error {
	items := v.Content
	switch {
	case v.Kind == yaml.MappingNode:
		return f.mistake(v.Line, "%s must be a list, such as [one, two]", v.path)
	case v.Kind == yaml.ScalarNode && !isNull(v.Node):
		for word := range strings.FieldsSeq(strings.ReplaceAll(v.Value, ",", " ")) {
			items = append(items, &yaml.Node{Kind: yaml.ScalarNode, Value: word, Line: v.Line})
		}
	}
	for _, item := range items {
		if item = resolved(item); item.Kind != yaml.ScalarNode {
			return f.mistake(item.Line, "%s must list plain values; put quotes round one that contains brackets or ': '", v.path)
		}
		if err := read(value{item, v.path}); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) words(into *[]string) reader {
	return func(v value) error {
		*into = []string{}
		return f.list(v, func(item value) error { *into = append(*into, item.Value); return nil })
	}
}

func (f *File) names(into *[]Name) reader {
	return func(v value) error {
		return f.list(v, func(item value) error {
			name, err := f.name(item.Value, item)
			*into = append(*into, name)
			return err
		})
	}
}

func (f *File) text(into *string) reader {
	return func(v value) error {
		if v.Kind != yaml.ScalarNode {
			return f.mistake(v.Line, "%s must be text; put quotes round it if it contains brackets or ': '", v.path)
		}
		*into = strings.TrimSpace(v.Value)
		return nil
	}
}

func (f *File) boolean(into *bool) reader {
	return func(v value) error {
		switch strings.ToLower(v.Value) {
		case "true", "yes", "on":
			*into = true
		case "false", "no", "off":
			*into = false
		default:
			return f.mistake(v.Line, "%s must be true or false", v.path)
		}
		return nil
	}
}

func (f *File) count(into *int) reader {
	return func(v value) (err error) {
		if *into, err = strconv.Atoi(v.Value); err != nil || *into < 1 {
			return f.mistake(v.Line, "%s must be a whole number, at least 1", v.path)
		}
		return nil
	}
}

func (f *File) duration(into *time.Duration) reader {
	return func(v value) (err error) {
		if *into, err = time.ParseDuration(v.Value); err != nil || *into <= 0 {
			return f.mistake(v.Line, "%s must be a time with its unit, such as 90s, 10m or 2h", v.path)
		}
		return nil
	}
}
