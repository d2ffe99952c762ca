package main

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// syntax is how a language spells types.
type syntax struct {
	scalars                 map[string]string
	anything, null, nothing string
	// These are formats, with a %s for the type of the items or for the values.
	list, dictionary, literal string
	literalSeparator          string
}

type object struct {
	description string
	fields      []field
}

type field struct {
	name, kind, description string
	required                bool
}

// typeOf spells a schema's type, and declares the objects in it. An object that has no name of its own gets the one given.
func (a *api) typeOf(ref *openapi3.SchemaRef, name string) string {
	if ref == nil {
		return a.syntax.anything
	}
	if ref.Ref != "" {
		name = path.Base(ref.Ref)
	}
	kind := a.typeWithoutNull(ref.Value, name)
	if ref.Value.Nullable && kind != a.syntax.anything {
		return kind + " | " + a.syntax.null
	}
	return kind
}

func (a *api) typeWithoutNull(schema *openapi3.Schema, name string) string {
	switch {
	case len(schema.AllOf) > 0:
		return a.intersection(schema.AllOf, name)
	case len(schema.Properties) > 0:
		a.declare(schema, name)
		return name
	case len(schema.OneOf)+len(schema.AnyOf) > 0:
		var choices []string
		for i, choice := range slices.Concat(schema.OneOf, schema.AnyOf) {
			choices = append(choices, a.typeOf(choice, fmt.Sprint(name, i+1)))
		}
		return strings.Join(slices.Compact(choices), " | ")
	case schema.Type.Is("array"):
		return fmt.Sprintf(a.syntax.list, a.typeOf(schema.Items, name+"Item"))
	case schema.Type.Is("object"):
		return fmt.Sprintf(a.syntax.dictionary, a.typeOf(schema.AdditionalProperties.Schema, name+"Value"))
	case schema.Type.Is("string") && len(schema.Enum) > 0:
		var values []string
		for _, value := range schema.Enum {
			if value != nil {
				values = append(values, fmt.Sprintf("%q", value))
			}
		}
		return fmt.Sprintf(a.syntax.literal, strings.Join(values, a.syntax.literalSeparator))
	case len(schema.Type.Slice()) == 1:
		return a.syntax.scalars[schema.Type.Slice()[0]]
	default:
		return a.syntax.anything
	}
}

// intersection merges objects, so that a token's secret is required in the answer that issues it.
func (a *api) intersection(parts openapi3.SchemaRefs, name string) string {
	merged, first := openapi3.NewObjectSchema(), parts[0].Value
	for _, part := range parts {
		maps.Copy(merged.Properties, part.Value.Properties)
		merged.Required = append(merged.Required, part.Value.Required...)
	}
	if len(merged.Properties) == len(first.Properties) && len(merged.Required) == len(first.Required) {
		return a.typeOf(parts[0], name)
	}
	return a.typeWithoutNull(merged, name)
}

func (a *api) declare(schema *openapi3.Schema, name string) {
	if _, declared := a.objects[name]; declared {
		return
	}
	declared := object{description: schema.Description}
	a.objects[name] = declared // before its fields, which may refer to it
	for _, key := range slices.Sorted(maps.Keys(schema.Properties)) {
		property := schema.Properties[key]
		declared.fields = append(declared.fields, field{
			name: key, kind: a.typeOf(property, name+capitalize(key)), description: property.Value.Description, required: slices.Contains(schema.Required, key),
		})
	}
	a.objects[name] = declared
}

// capitalize turns camelCase and snake_case into PascalCase.
func capitalize(name string) string {
	var joined strings.Builder
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == '_' || r == '-' }) {
		joined.WriteString(strings.ToUpper(word[:1]) + word[1:])
	}
	return joined.String()
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
