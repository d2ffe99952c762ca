package input

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// document reads the whole payload. It fails if that is not a JSON object. Errors in single fields are left in d.problems.
func (d *decoder) document(root *typeInfo, target reflect.Value) error {
	first := d.peek()
	switch {
	case d.pos == len(d.data) || d.consume("null"):
	case first == '{':
		d.value(root, target, nil)
	default:
		d.skip(nil)
	}
	if d.peek(); d.pos < len(d.data) {
		d.syntaxError("the end")
	}
	if d.fatal == nil && first != 0 && first != 'n' && first != '{' {
		return fault.Field(payloadField, "must be a JSON object")
	}
	return d.fatal
}

// member reads the value of a key, where null means absent.
func (d *decoder) member(p *typeInfo, target reflect.Value, at *fieldPath) (present bool) {
	if d.peek() != 'n' || !d.consume("null") {
		d.value(p, target, at)
		return true
	}
	if p.shape == shapeNullable {
		target.Field(nullableSet).SetBool(true)
	}
	return false
}

func (d *decoder) value(p *typeInfo, target reflect.Value, at *fieldPath) {
	p, target = p.indirect(target)
	first := d.peek()
	switch {
	case p.shape == shapeText && first == '"':
		d.problems.report(at, p.set(target, string(d.text(at))))
	case p.shape == shapeNumber && (first == '-' || isDigit(first)), p.shape == shapeBool && (first == 't' || first == 'f'):
		d.problems.report(at, p.set(target, string(d.literal())))
	case p.shape == shapeStruct && first == '{':
		d.fields(p, target, at)
	case p.shape == shapeMap && first == '{':
		d.entries(p, target, at)
	case p.shape == shapeList && first == '[':
		d.elements(p, target, at)
	case first == '"' && target.Type() == reflect.TypeFor[OneOrMany]():
		target.Set(reflect.ValueOf(OneOrMany{""}))
		d.value(p.element, target.Index(0), at)
	case p.shape == shapeRaw:
		target.SetBytes(bytes.Clone(d.skip(at)))
	case p.shape == shapeOwn:
		if json.Unmarshal(d.skip(at), target.Addr().Interface()) != nil {
			d.problems.report(at, "is not valid")
		}
	default:
		d.problems.report(at, "must be "+p.expected+", not "+describe(first))
		d.skip(at)
	}
}

// indirect marks optional values as present, and returns the value inside.
func (p *typeInfo) indirect(target reflect.Value) (*typeInfo, reflect.Value) {
	if p.shape == shapeNullable {
		target.Field(nullableSet).SetBool(true)
		return p.element.indirect(target.Field(nullableValue))
	}
	if p.shape == shapePointer {
		target.Set(reflect.New(target.Type().Elem()))
		return p.element.indirect(target.Elem())
	}
	return p, target
}

func (d *decoder) fields(p *typeInfo, target reflect.Value, at *fieldPath) {
	seen := make([]int, 0, 16)
	here := fieldPath{parent: at}
	for more := d.enter(at, '}'); more; more = d.more('}') {
		here.key = d.key(at)
		i := slices.IndexFunc(p.fields, func(known field) bool { return known.name == string(here.key) })
		switch {
		case i < 0:
			d.problems.report(&here, p.misspelling(string(here.key)))
			d.skip(&here)
		case slices.Contains(seen, i):
			d.problems.report(&here, reasonRepeated)
			d.skip(&here)
		default:
			seen = append(seen, i)
			d.member(p.fields[i].typeInfo, target.FieldByIndex(p.fields[i].index), &here)
		}
	}
}

func (d *decoder) entries(p *typeInfo, target reflect.Value, at *fieldPath) {
	target.Set(reflect.MakeMap(target.Type()))
	seen := map[string]bool{}
	here := fieldPath{parent: at}
	for more := d.enter(at, '}'); more; more = d.more('}') {
		here.key = d.key(at)
		key := string(here.key)
		if seen[key] {
			d.problems.report(&here, reasonRepeated)
		}
		seen[key] = true
		if entry := reflect.New(target.Type().Elem()).Elem(); d.member(p.element, entry, &here) {
			target.SetMapIndex(reflect.ValueOf(key).Convert(target.Type().Key()), entry)
		}
	}
}

func (d *decoder) elements(p *typeInfo, target reflect.Value, at *fieldPath) {
	target.Set(reflect.MakeSlice(target.Type(), 0, 0))
	here := fieldPath{parent: at}
	for more := d.enter(at, ']'); more; more = d.more(']') {
		target.Grow(1)
		target.SetLen(here.index + 1)
		d.value(p.element, target.Index(here.index), &here)
		here.index++
	}
}

// describe names the type of the JSON value that starts with the given byte.
func describe(first byte) string {
	switch first {
	case '"':
		return "a string"
	case '{':
		return "an object"
	case '[':
		return "an array"
	case 't', 'f':
		return "a boolean"
	case 'n':
		return "null"
	default:
		return "a number"
	}
}
