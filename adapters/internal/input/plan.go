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

// plan is what reflection found out about a type, worked out once.
type plan struct {
	shape shape
	// expected reads on from "must be".
	expected string
	// set stores a scalar, or returns the reason why it cannot.
	set     func(target reflect.Value, text string) (reason string)
	element *plan
	fields  []field
	// hasRules spares types without validate tags the validator's cost.
	hasRules bool
}

type field struct {
	name   string
	folded string
	index  []int
	plan   *plan
}

var plans sync.Map // reflect.Type → *plan

func planFor(t reflect.Type) *plan {
	known, ok := plans.Load(t)
	if !ok {
		known, _ = plans.LoadOrStore(t, planner{}.plan(t))
	}
	return known.(*plan)
}

// planner remembers the types in progress, so that a type may contain itself.
type planner map[reflect.Type]*plan

func (seen planner) plan(t reflect.Type) *plan {
	if p := seen[t]; p != nil {
		return p
	}
	p := &plan{}
	seen[t] = p
	switch target := reflect.New(t).Interface().(type) {
	case *json.RawMessage:
		p.shape = shapeRaw
	case scalar:
		p.shape, p.expected = target.form()
		p.set = setScalar
	case nullable:
		p.shape, p.element = shapeNullable, seen.plan(t.Field(nullableValue).Type)
	case encoding.TextUnmarshaler:
		p.shape, p.expected, p.set = shapeText, "a string", setUnmarshaled
	case json.Unmarshaler, *any:
		p.shape = shapeOwn
	default:
		seen.planKind(p, t)
	}
	if p.element != nil {
		p.hasRules = p.element.hasRules
	}
	return p
}

func (seen planner) planKind(p *plan, t reflect.Type) {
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
		p.shape, p.element = shapePointer, seen.plan(t.Elem())
	case reflect.Slice:
		p.shape, p.expected, p.element = shapeList, "an array", seen.plan(t.Elem())
	case reflect.Map:
		p.shape, p.expected, p.element = shapeMap, "a JSON object", seen.plan(t.Elem())
	case reflect.Struct:
		p.shape, p.expected = shapeStruct, "a JSON object"
		seen.planFields(p, t, nil)
	default:
		panic("input: cannot decode into " + t.String())
	}
}

func (seen planner) planFields(p *plan, t reflect.Type, parent []int) {
	for declared := range t.Fields() {
		index := slices.Concat(parent, declared.Index)
		name := wireName(declared)
		if name == embeddedName {
			seen.planFields(p, declared.Type, index)
			continue
		}
		p.hasRules = p.hasRules || declared.Tag.Get("validate") != ""
		if name == "-" || !declared.IsExported() {
			continue
		}
		planned := field{name: name, folded: fold(name), index: index, plan: seen.plan(declared.Type)}
		p.hasRules = p.hasRules || planned.plan.hasRules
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
func (p *plan) misspelling(key string) string {
	folded := fold(key)
	for _, known := range p.fields {
		if known.folded == folded {
			return "must be spelled " + known.name
		}
	}
	return ""
}

var separators = strings.NewReplacer("_", "", "-", "")

// fold gives every spelling of a name the same form.
func fold(name string) string {
	return strings.ToLower(separators.Replace(strings.TrimSpace(name)))
}
