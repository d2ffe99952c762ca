package main

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

var typeScript = syntax{
	scalars:  map[string]string{"string": "string", "integer": "number", "number": "number", "boolean": "boolean"},
	anything: "unknown", null: "null", nothing: "undefined",
	list: "Array<%s>", dictionary: "Record<string, %s>", literal: "%s", literalSeparator: " | ",
}

func writeTypeScript(a *api) string {
	var out strings.Builder
	fmt.Fprintf(&out, `// %s
// The hub's types, and a function for each route that prepares it for Hub.request.
import type { Request } from "./request.js";

export type ErrorCode =
  | "%s";
`, notice, strings.Join(a.errorCodes, "\"\n  | \""))
	for _, name := range slices.Sorted(maps.Keys(a.objects)) {
		fmt.Fprintf(&out, "\n%sexport interface %s {\n", docComment("", a.objects[name].description), name)
		for _, f := range a.objects[name].fields {
			fmt.Fprintf(&out, "%s  %s;\n", docComment("  ", f.description), declaration(f))
		}
		out.WriteString("}\n")
	}
	for _, o := range a.operations {
		var parameters []string
		for _, name := range o.names {
			parameters = append(parameters, name+": string")
		}
		members := fmt.Sprintf("method: %q, route: %q, names: [%s]", o.method, o.route, strings.Join(o.names, ", "))
		for _, input := range o.inputs {
			parameters, members = append(parameters, declaration(input)), members+", "+input.name
		}
		fmt.Fprintf(&out, "\n%sexport function %s(%s): Request<%s> {\n  return { %s };\n}\n",
			docComment("", o.summary), o.id, strings.Join(parameters, ", "), o.answer, members)
	}
	return out.String()
}

func declaration(f field) string {
	if strings.ContainsAny(f.name, "-.:") {
		f.name = strconv.Quote(f.name)
	}
	if !f.required {
		f.name += "?"
	}
	return f.name + ": " + f.kind
}

func docComment(indent, text string) string {
	if text == "" {
		return ""
	}
	return indent + "/** " + strings.ReplaceAll(oneLine(text), "*/", `*\/`) + " */\n"
}
