package input

import (
	"encoding"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// shape is how values of a Go type are written in a request.
type shape int

const (
	shapeText shape = iota
	shapeNumber
	shapeBool
	shapeStruct
	shapeMap
	shapeList
	shapePointer
	shapeNullable
	shapeRaw
	// shapeOwn is for types that decode their own JSON.
	shapeOwn
)

// typeInfo says how to decode a Go type. It is computed once for each type.
type typeInfo struct {
	shape shape
	// expected completes the message "must be ...".
	expected string
	// set stores a scalar, or returns the reason why it cannot.
	set     func(target reflect.Value, text string) (reason string)
	element *typeInfo
	fields  []field
	// hasRules is false for a type without validate tags, so the validator can be skipped.
	hasRules bool
}

type field struct {
	name       string
	normalized string
	index      []int
	typeInfo   *typeInfo
}

var typeInfos sync.Map // reflect.Type → *typeInfo

func typeInfoFor(t reflect.Type) *typeInfo {
	known, ok := typeInfos.Load(t)
	if !ok {
		known, _ = typeInfos.LoadOrStore(t, typeInspector{}.inspect(t))
	}
	return known.(*typeInfo)
}

// typeInspector remembers the types in progress, so that a type may contain itself.
type typeInspector map[reflect.Type]*typeInfo

func (seen typeInspector) inspect(t reflect.Type) *typeInfo {
	if p := seen[t]; p != nil {
		return p
	}
	p := &typeInfo{}
	seen[t] = p
	switch target := reflect.New(t).Interface().(type) {
	case *json.RawMessage:
		p.shape = shapeRaw
	case scalar:
		p.shape, p.expected = target.form()
		p.set = setScalar
	case nullable:
		p.shape, p.element = shapeNullable, seen.inspect(t.Field(nullableValue).Type)
	case encoding.TextUnmarshaler:
		p.shape, p.expected, p.set = shapeText, "a string", setUnmarshaled
	case json.Unmarshaler, *any:
		p.shape = shapeOwn
	default:
		seen.inspectKind(p, t)
	}
	if p.element != nil {
		p.hasRules = p.element.hasRules
	}
	return p
}

func (seen typeInspector) inspectKind(p *typeInfo, t reflect.Type) {
	switch t.Kind() {
	case reflect.String:
		p.shape, p.expected, p.set = shapeText, "a string", setString
	case reflect.Bool:
		p.shape, p.expected, p.set = shapeBool, "true or false", setBool
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		p.shape, p.expected, p.set = shapeNumber, "a whole number", setInt
	case reflect.Float32, reflect.Float64:
		p.shape, p.expected, p.set = shapeNumber, "a number", setFloat
	case reflect.Pointer:
		p.shape, p.element = shapePointer, seen.inspect(t.Elem())
	case reflect.Slice:
		p.shape, p.expected, p.element = shapeList, "an array", seen.inspect(t.Elem())
	case reflect.Map:
		p.shape, p.expected, p.element = shapeMap, "a JSON object", seen.inspect(t.Elem())
	case reflect.Struct:
		p.shape, p.expected = shapeStruct, "a JSON object"
		seen.inspectFields(p, t, nil)
	default:
		panic("input: cannot decode into " + t.String())
	}
}

func (seen typeInspector) inspectFields(p *typeInfo, t reflect.Type, parent []int) {
	for declared := range t.Fields() {
		index := slices.Concat(parent, declared.Index)
		name := wireName(declared)
		if name == embeddedName {
			seen.inspectFields(p, declared.Type, index)
			continue
		}
		p.hasRules = p.hasRules || declared.Tag.Get("validate") != ""
		if name == "-" || !declared.IsExported() {
			continue
		}
		planned := field{name: name, normalized: normalizeName(name), index: index, typeInfo: seen.inspect(declared.Type)}
		p.hasRules = p.hasRules || planned.typeInfo.hasRules
		p.fields = append(p.fields, planned)
	}
}

// embeddedName marks a struct whose fields count as its parent's.
const embeddedName = "<embedded>"

func wireName(declared reflect.StructField) string {
	name, _, _ := strings.Cut(declared.Tag.Get("json"), ",")
	switch {
	case name != "":
		return name
	case declared.Anonymous && declared.Type.Kind() == reflect.Struct:
		return embeddedName
	default:
		return declared.Name
	}
}

// misspelling returns the reason to refuse an unknown key, or "" to ignore it.
func (p *typeInfo) misspelling(key string) string {
	folded := normalizeName(key)
	for _, known := range p.fields {
		if known.normalized == folded {
			return "must be spelled " + known.name
		}
	}
	return ""
}

var separators = strings.NewReplacer("_", "", "-", "")

// normalizeName gives every spelling of a name the same form.
func normalizeName(name string) string {
	return strings.ToLower(separators.Replace(strings.TrimSpace(name)))
}
