package main

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var python = syntax{
	scalars:  map[string]string{"string": "str", "integer": "int", "number": "float", "boolean": "bool"},
	anything: "Json", null: "None", nothing: "None",
	list: "list[%s]", dictionary: "dict[str, %s]", literal: "Literal[%s]", literalSeparator: ", ",
}

var (
	notAnAttribute = regexp.MustCompile(`\W|^(and|as|async|class|def|for|from|global|if|import|in|is|not|or|pass|return|with)$`)
	wordStart      = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)
)

func writePython(a *api) string {
	var out strings.Builder
	fmt.Fprintf(&out, `# %s
"""The hub's types, and a function for each route that prepares it for Hub.request."""

from __future__ import annotations

from typing import Literal

from ._request import Json, NotRequired, Request, TypedDict

ErrorCode = Literal[
    "%s",
]
`, notice, strings.Join(a.errorCodes, "\",\n    \""))
	for _, name := range slices.Sorted(maps.Keys(a.objects)) {
		writeTypedDict(&out, name, a.objects[name])
	}
	for _, o := range a.operations {
		var parameters, names []string
		for _, name := range o.names {
			names, parameters = append(names, snakeCase(name)), append(parameters, snakeCase(name)+": str")
		}
		arguments := fmt.Sprintf("%q, %q, [%s]", o.method, o.route, strings.Join(names, ", "))
		for _, input := range o.inputs {
			if !input.required {
				input.kind += " | None = None"
			}
			parameters, arguments = append(parameters, input.name+": "+input.kind), arguments+", "+input.name+"="+input.name
		}
		fmt.Fprintf(&out, "\n\ndef %s(%s) -> Request[%s]:\n%s    return Request(%s)\n",
			snakeCase(o.id), strings.Join(parameters, ", "), o.answer, docstring(o.summary), arguments)
	}
	return out.String()
}

func writeTypedDict(out *strings.Builder, name string, o object) {
	var attributes, entries string
	for _, f := range o.fields {
		if !f.required {
			f.kind = "NotRequired[" + f.kind + "]"
		}
		attributes += fmt.Sprintf("    %s: %s\n%s", f.name, f.kind, docstring(f.description))
		entries += fmt.Sprintf("    %q: %q,\n", f.name, f.kind)
	}
	if slices.ContainsFunc(o.fields, func(f field) bool { return notAnAttribute.MatchString(f.name) }) {
		fmt.Fprintf(out, "\n\n%s = TypedDict(%[1]q, {\n%s})\n", name, entries)
		return
	}
	fmt.Fprintf(out, "\n\nclass %s(TypedDict):\n%s%s", name, docstring(o.description), attributes)
}

func docstring(text string) string {
	if text == "" {
		return ""
	}
	return `    ""` + strconv.Quote(oneLine(text)) + "\"\"\n"
}

func snakeCase(name string) string {
	return strings.ToLower(wordStart.ReplaceAllString(strings.ReplaceAll(name, "OAuth", "Oauth"), "${1}${3}_${2}${4}"))
}
