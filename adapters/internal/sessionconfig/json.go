package sessionconfig

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tailscale/hujson"
)

// jsonSettings edits the syntax tree, which keeps the user's order, layout and comments.
type jsonSettings []jsonEntry

// jsonEntry is the value at a path of keys or, if it has an itemMark, one item of the list there.
type jsonEntry struct {
	path  []string
	value json.RawMessage
	// itemMark is text that only this item contains.
	itemMark string
}

func member(server mcpServer, path ...string) jsonEntry {
	return jsonEntry{path: path, value: encode(server)}
}

func listItem(text string, path ...string) jsonEntry {
	return jsonEntry{path: path, value: encode(text), itemMark: string(encode(text))}
}

func encode[T any](value T) json.RawMessage {
	encoded, _ := json.Marshal(value) // only strings and structs of them
	return encoded
}

func (e jsonEntry) matches(item hujson.Value) bool {
	return bytes.Contains(hujson.Value{Value: item.Value}.Pack(), []byte(e.itemMark))
}

var firstIndent = regexp.MustCompile(`\n([ \t]+)"`)

func (s jsonSettings) addTo(text []byte) ([]byte, error) {
	if len(bytes.TrimSpace(text)) == 0 {
		text = []byte("{}\n")
	}
	style := layout{step: "  "}
	if found := firstIndent.FindSubmatch(text); found != nil {
		style.step = string(found[1])
	}
	root, err := hujson.Parse(text)
	for i := 0; i < len(s) && err == nil; i++ {
		err = s[i].add(&root, 0, style)
	}
	return root.Pack(), err
}

// add puts the entry below parent, which is the value at the first depth keys of its path.
func (e jsonEntry) add(parent *hujson.Value, depth int, style layout) error {
	object, isObject := parent.Value.(*hujson.Object)
	list, isList := parent.Value.(*hujson.Array)
	switch arrived := depth == len(e.path); {
	case arrived && e.itemMark == "":
		parent.Value = style.value(e.value, depth).Value
	case arrived && isList:
		if at := slices.IndexFunc(list.Elements, e.matches); at >= 0 {
			list.Elements[at].Value = style.value(e.value, depth+1).Value
			break
		}
		item := style.value(e.value, depth+1)
		item.BeforeExtra = style.newLine(&list.AfterExtra, depth)
		list.Elements = append(list.Elements, item)
	case arrived:
		return fmt.Errorf("%s is not a list", strings.Join(e.path, "."))
	case !isObject:
		return fmt.Errorf("%s is not an object", cmp.Or(strings.Join(e.path[:depth], "."), "its content"))
	default:
		if indexOfKey(object, e.path[depth]) < 0 {
			empty := hujson.Value{BeforeExtra: hujson.Extra(" "), Value: &hujson.Object{}}
			if depth == len(e.path)-1 {
				empty.Value = &hujson.Array{}
			}
			name := hujson.Value{BeforeExtra: style.newLine(&object.AfterExtra, depth), Value: hujson.String(e.path[depth])}
			object.Members = append(object.Members, hujson.ObjectMember{Name: name, Value: empty})
		}
		return e.add(&object.Members[indexOfKey(object, e.path[depth])].Value, depth+1, style)
	}
	return nil
}

func (s jsonSettings) removeFrom(text []byte) ([]byte, error) {
	if len(bytes.TrimSpace(text)) == 0 {
		return text, nil
	}
	root, err := hujson.Parse(text)
	if err != nil {
		return nil, err
	}
	for _, entry := range s {
		if entry.remove(&root, 0) && len(bytes.TrimSpace(slices.Concat(root.BeforeExtra, root.AfterExtra))) == 0 {
			return nil, nil
		}
	}
	return root.Pack(), nil
}

// remove takes the entry from below parent, and reports whether that leaves nothing of parent.
func (e jsonEntry) remove(parent *hujson.Value, depth int) (emptied bool) {
	if depth == len(e.path) && e.itemMark == "" {
		return true
	}
	switch container := parent.Value.(type) {
	case *hujson.Array:
		if at := slices.IndexFunc(container.Elements, e.matches); at >= 0 && depth == len(e.path) {
			keepComments(container.Elements[at].BeforeExtra, &container.AfterExtra)
			container.Elements = slices.Delete(container.Elements, at, at+1)
			return len(container.Elements) == 0 && len(bytes.TrimSpace(container.AfterExtra)) == 0
		}
	case *hujson.Object:
		if depth == len(e.path) {
			break
		}
		if at := indexOfKey(container, e.path[depth]); at >= 0 && e.remove(&container.Members[at].Value, depth+1) {
			keepComments(container.Members[at].Name.BeforeExtra, &container.AfterExtra)
			container.Members = slices.Delete(container.Members, at, at+1)
			return len(container.Members) == 0 && len(bytes.TrimSpace(container.AfterExtra)) == 0
		}
	}
	return false
}

func indexOfKey(object *hujson.Object, key string) int {
	return slices.IndexFunc(object.Members, func(m hujson.ObjectMember) bool {
		name, _ := m.Name.Value.(hujson.Literal)
		return name.String() == key
	})
}

// keepComments moves the comments before a removed value to the end of its container.
func keepComments(before hujson.Extra, end *hujson.Extra) {
	if comments := bytes.TrimRight(before, " \t\n"); len(comments) > 0 {
		*end = slices.Concat(comments, []byte("\n"), bytes.TrimPrefix(*end, []byte("\n")))
	}
}

// layout indents new values as the file does.
type layout struct{ step string }

func (l layout) value(encoded json.RawMessage, depth int) hujson.Value {
	var text bytes.Buffer
	_ = json.Indent(&text, encoded, strings.Repeat(l.step, depth), l.step) // it is valid
	value, _ := hujson.Parse(text.Bytes())
	return value
}

// newLine makes room for a last value in a container, and returns what goes before it: any comments that ended the container.
func (l layout) newLine(end *hujson.Extra, depth int) hujson.Extra {
	comments := string(bytes.TrimRight(*end, " \t\n"))
	*end = hujson.Extra("\n" + strings.Repeat(l.step, depth))
	return hujson.Extra(comments + string(*end) + l.step)
}
