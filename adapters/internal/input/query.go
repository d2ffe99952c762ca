package input

import (
	"net/url"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"
)

// Query decodes query or form parameters. An empty value counts as absent, and
// only a slice field may be given more than once.
func Query(values url.Values, into any) error {
	target := reflect.ValueOf(into).Elem()
	root := typeInfoFor(target.Type())
	var found problems
	for key, texts := range values {
		if slices.Contains(texts, "") {
			texts = slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return text == "" })
		}
		if len(texts) == 0 {
			continue
		}
		at := &fieldPath{key: []byte(key)}
		if i := slices.IndexFunc(root.fields, func(known field) bool { return known.name == key }); i >= 0 {
			found.report(at, root.fields[i].typeInfo.setParameter(target.FieldByIndex(root.fields[i].index), texts))
		} else {
			found.report(at, root.misspelling(key))
		}
	}
	return root.validate(into, found)
}

func (p *typeInfo) setParameter(target reflect.Value, texts []string) (reason string) {
	p, target = p.indirect(target)
	switch {
	case p.shape == shapeList:
		target.Set(reflect.MakeSlice(target.Type(), len(texts), len(texts)))
		for i := 0; i < len(texts) && reason == ""; i++ {
			reason = p.element.setParameter(target.Index(i), texts[i:i+1])
		}
		return reason
	case len(texts) > 1:
		return reasonRepeated
	case !utf8.ValidString(texts[0]):
		return "has bytes that are not valid UTF-8"
	case strings.ContainsRune(texts[0], 0):
		return reasonNUL
	case p.set == nil:
		return "can only be given in a JSON body"
	default:
		return p.set(target, texts[0])
	}
}
