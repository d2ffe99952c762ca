package mcp

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
)

// convertArguments gives each argument the type that the tool's schema has for it, where that is plainly what was
// meant: models and their clients often send numbers and lists as strings, and fill unused arguments with an empty value.
// What cannot be converted stays as it is, for the tool to refuse.
func convertArguments(properties tool.Properties, raw json.RawMessage) json.RawMessage {
	var arguments map[string]json.RawMessage
	if !utf8.Valid(raw) || json.Unmarshal(raw, &arguments) != nil {
		return raw
	}
	changed := false
	for name, value := range arguments {
		if converted := convert(properties[name], value); !bytes.Equal(converted, value) {
			arguments[name], changed = converted, true
		}
	}
	if !changed {
		return raw
	}
	return wire.ModelJSON(arguments)
}

var wholeNumber = regexp.MustCompile(`^(-?\d+)\.0+$`)

func convert(schema tool.Schema, value json.RawMessage) json.RawMessage {
	if schema.Type == "" {
		return value
	}
	if typeOf(value) == "string" && schema.Type != "string" {
		value = unquote(schema, value)
	}
	switch given := typeOf(value); {
	case given == "number" && schema.Type == "integer":
		return wholeNumber.ReplaceAll(value, []byte("$1"))
	case given == "number" && schema.Type == "string":
		return wire.ModelJSON(string(value))
	case given == "array" && schema.Type == "array" && schema.Items != nil:
		return convertItems(*schema.Items, value)
	case given != schema.Type && slices.Contains([]string{`""`, "[]", "{}"}, string(value)):
		return json.RawMessage("null")
	default:
		return value
	}
}

// unquote returns the JSON that a string holds. Where a list is wanted, any other value is a list of one.
func unquote(schema tool.Schema, value json.RawMessage) json.RawMessage {
	var text string
	_ = json.Unmarshal(value, &text) // it is a string
	inner := json.RawMessage(strings.TrimSpace(text))
	if schema.Type == "boolean" {
		inner = bytes.ToLower(inner) // as Python writes them
	}
	switch {
	case len(inner) == 0, string(inner) == "null":
		return json.RawMessage("null")
	case schema.Type == "array" && (!json.Valid(inner) || typeOf(inner) != "array"):
		return slices.Concat([]byte("["), value, []byte("]"))
	case json.Valid(inner):
		return inner
	default:
		return value
	}
}

func convertItems(schema tool.Schema, list json.RawMessage) json.RawMessage {
	var items []json.RawMessage
	_ = json.Unmarshal(list, &items) // it is an array
	converted := make([]json.RawMessage, 0, len(items))
	for _, item := range items {
		if string(item) != `""` {
			converted = append(converted, convert(schema, item))
		}
	}
	if slices.EqualFunc(items, converted, func(a, b json.RawMessage) bool { return bytes.Equal(a, b) }) {
		return list
	}
	return wire.ModelJSON(converted)
}

// typeOf returns the JSON Schema type of a valid value.
func typeOf(value json.RawMessage) string {
	switch value[0] {
	case '"':
		return "string"
	case '[':
		return "array"
	case '{':
		return "object"
	case 't', 'f':
		return "boolean"
	case 'n':
		return "null"
	default:
		return "number"
	}
}
