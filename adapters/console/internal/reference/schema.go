package reference

import (
	"path"
	"slices"
	"strings"
)

// Schema is the shape of a value.
type Schema struct {
	Ref              string `yaml:"$ref"`
	Type, Format     string
	Description      Prose
	Nullable         bool
	Enum             []string
	Pattern, Default string
	Minimum, Maximum string
	MaxLength        string `yaml:"maxLength"`
	Required         []string
	Properties       ordered[*Schema]
	Items            *Schema
	AllOf            []*Schema `yaml:"allOf"`
	OneOf            []*Schema `yaml:"oneOf"`
}

// Term is a word of a type's name. One that is Named has a schema of that name.
type Term struct {
	Text  string
	Named bool
}

// Terms names the type, as in "array of Room".
func (s *Schema) Terms() (terms []Term) {
	switch {
	case s == nil:
		return nil
	case s.Ref != "":
		return []Term{{Text: path.Base(s.Ref), Named: true}}
	case len(s.AllOf) > 0: // the others only narrow the first
		return s.AllOf[0].Terms()
	case len(s.OneOf) > 0:
		for _, choice := range s.OneOf {
			terms = append(append(terms, Term{Text: "or"}), choice.Terms()...)
		}
		return terms[1:]
	case s.Items != nil:
		terms = append([]Term{{Text: "array of"}}, s.Items.Terms()...)
	case s.Type == "":
		return []Term{{Text: "any JSON"}}
	default:
		terms = []Term{{Text: s.Type}}
	}
	if s.Nullable {
		terms = append(terms, Term{Text: "or null"})
	}
	return terms
}

// Limits says which values of the type are allowed.
func (s *Schema) Limits() string {
	if s == nil {
		return ""
	}
	var limits []string
	for _, limit := range []entry[string]{
		{"one of", strings.Join(s.Enum, ", ")}, {"format", s.Format}, {"pattern", s.Pattern},
		{"at least", s.Minimum}, {"at most", s.Maximum}, {"length up to", s.MaxLength}, {"default", s.Default},
	} {
		if limit.Value != "" {
			limits = append(limits, limit.Key+" "+limit.Value)
		}
	}
	return strings.Join(limits, "; ")
}

// Field is a property of an object.
type Field struct {
	Name     string
	Required bool
	Schema   *Schema
}

// Fields lists the properties of an object, or of an array's items, with those of unnamed objects inside it.
func (s *Schema) Fields() (fields []Field) {
	if s == nil {
		return nil
	}
	for _, property := range s.Properties {
		fields = append(fields, Field{Name: property.Key, Required: slices.Contains(s.Required, property.Key), Schema: property.Value})
		for _, inner := range property.Value.Fields() {
			inner.Name = property.Key + "." + inner.Name
			fields = append(fields, inner)
		}
	}
	return append(fields, s.Items.Fields()...)
}
