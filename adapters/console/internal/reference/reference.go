// Package reference reads as much of an OpenAPI 3.0 file as a page about it shows.
package reference

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Document is an API: its operations by tag, and the shapes that they name.
type Document struct {
	Introduction Prose
	Groups       []Group
	Schemas      []entry[*Schema]
	// CommonErrors and PublicErrors are the codes, by status, that operations do not list themselves.
	CommonErrors, PublicErrors ordered[[]string]
}

// Group is the operations of one tag.
type Group struct {
	Name        string
	Description Prose
	Operations  []Operation `yaml:"-"`
}

// Operation is one method of one path.
type Operation struct {
	Method, Path string `yaml:"-"`
	Tags         []string
	Summary      Prose
	Description  Prose
	Callers      []string `yaml:"x-callers"`
	Scopes       []string `yaml:"x-scopes"`
	TokenScopes  []string `yaml:"x-token-scopes"`
	Parameters   []Parameter
	RequestBody  Body `yaml:"requestBody"`
	Responses    ordered[Body]
}

// Parameter is a part of the path, the query or the headers.
type Parameter struct {
	Ref         string `yaml:"$ref"`
	Name, In    string
	Required    bool
	Description Prose
	Schema      *Schema
}

// Body is a request or a response.
type Body struct {
	Ref         string `yaml:"$ref"`
	Description Prose
	Content     ordered[struct{ Schema *Schema }]
}

// Schema returns the shape of the first media type, or nil.
func (b Body) Schema() *Schema {
	if len(b.Content) == 0 {
		return nil
	}
	return b.Content[0].Value.Schema
}

type file struct {
	Info         struct{ Description Prose }
	Tags         []Group
	Paths        ordered[pathItem]
	CommonErrors ordered[[]string] `yaml:"x-common-errors"`
	PublicErrors ordered[[]string] `yaml:"x-public-errors"`
	Components   struct {
		Parameters map[string]Parameter
		Responses  map[string]Body
		Schemas    ordered[*Schema]
	}
}

type pathItem struct {
	Description                   Prose
	Parameters                    []Parameter
	Get, Post, Put, Patch, Delete *Operation
}

// Parse reads a file in YAML, keeping its order.
func Parse(description []byte) (Document, error) {
	var f file
	if err := yaml.Unmarshal(description, &f); err != nil {
		return Document{}, fmt.Errorf("read the OpenAPI file: %w", err)
	}
	for _, item := range f.Paths {
		at := item.Value
		for _, method := range []entry[*Operation]{{"GET", at.Get}, {"POST", at.Post}, {"PUT", at.Put}, {"PATCH", at.Patch}, {"DELETE", at.Delete}} {
			if method.Value == nil {
				continue
			}
			operation := f.resolve(*method.Value, at)
			operation.Method, operation.Path = method.Key, item.Key
			i := slices.IndexFunc(f.Tags, func(group Group) bool { return slices.Contains(operation.Tags, group.Name) })
			if i < 0 {
				return Document{}, fmt.Errorf("%s %s has none of the OpenAPI file's tags", method.Key, item.Key)
			}
			f.Tags[i].Operations = append(f.Tags[i].Operations, operation)
		}
	}
	return Document{
		Introduction: f.Info.Description, Groups: f.Tags, Schemas: f.Components.Schemas, CommonErrors: f.CommonErrors, PublicErrors: f.PublicErrors,
	}, nil
}

// resolve gives an operation what it shares with its path, and what it only refers to.
func (f file) resolve(operation Operation, at pathItem) Operation {
	operation.Description = Prose(strings.TrimSpace(string(operation.Description + "\n\n" + at.Description)))
	operation.Parameters = slices.Concat(at.Parameters, operation.Parameters)
	for i, parameter := range operation.Parameters {
		operation.Parameters[i] = cmp.Or(f.Components.Parameters[path.Base(parameter.Ref)], parameter)
	}
	for i, response := range operation.Responses {
		if shared, found := f.Components.Responses[path.Base(response.Value.Ref)]; found {
			operation.Responses[i].Value = shared
		}
	}
	return operation
}

type entry[T any] struct {
	Key   string
	Value T
}

// ordered is a mapping in the order in which it is written.
type ordered[T any] []entry[T]

func (o *ordered[T]) UnmarshalYAML(node *yaml.Node) error {
	for pair := range slices.Chunk(node.Content, 2) {
		next := entry[T]{Key: pair[0].Value}
		if err := pair[1].Decode(&next.Value); err != nil {
			return err
		}
		*o = append(*o, next)
	}
	return nil
}
