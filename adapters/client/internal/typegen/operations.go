package main

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

var (
	pathParameter = regexp.MustCompile(`\{(\w+)\}`)
	// The file names each error's code in the description of its response.
	errorCode = regexp.MustCompile(`\b[A-Z]+(_[A-Z0-9]+)+\b|\b(UNAUTHORIZED|FORBIDDEN)\b`)
)

// api is the OpenAPI file, with its types spelled in one language.
type api struct {
	syntax     syntax
	objects    map[string]object
	operations []operation
	errorCodes []string
}

type operation struct {
	id, summary, method string
	// route has a {} for each of names.
	route string
	names []string
	// inputs are the body and the query, where it has them.
	inputs []field
	answer string
}

func readAPI(description *openapi3.T, language syntax) *api {
	a := &api{syntax: language, objects: map[string]object{}}
	a.addErrorCodes(fmt.Sprint(description.Extensions["x-common-errors"], description.Extensions["x-public-errors"]))
	for _, path := range slices.Sorted(maps.Keys(description.Paths.Map())) {
		item := description.Paths.Value(path)
		for _, method := range slices.Sorted(maps.Keys(item.Operations())) {
			a.addOperation(method, path, item)
		}
	}
	slices.Sort(a.errorCodes)
	a.errorCodes = slices.Compact(a.errorCodes)
	return a
}

func (a *api) addErrorCodes(text string) {
	a.errorCodes = append(a.errorCodes, errorCode.FindAllString(text, -1)...)
}

// addOperation leaves out second spellings of a route, and what is not JSON in both directions.
func (a *api) addOperation(method, path string, item *openapi3.PathItem) {
	source := item.GetOperation(method)
	var success *openapi3.Response
	for _, status := range slices.Sorted(maps.Keys(source.Responses.Map())) {
		response := source.Responses.Value(status).Value
		if status[0] == '2' && success == nil {
			success = response
		} else if status[0] >= '4' {
			a.addErrorCodes(*response.Description)
		}
	}
	if success == nil || !isJSON(success.Content) || source.RequestBody != nil && !isJSON(source.RequestBody.Value.Content) ||
		strings.HasSuffix(source.OperationID, "Unprefixed") || slices.Contains(source.Tags, "Streams") {
		return
	}
	name := capitalize(source.OperationID)
	added := operation{id: source.OperationID, summary: source.Summary, method: method, route: pathParameter.ReplaceAllString(path, "{}"), answer: a.syntax.nothing}
	for _, match := range pathParameter.FindAllStringSubmatch(path, -1) {
		added.names = append(added.names, match[1])
	}
	if body := source.RequestBody; body != nil {
		added.inputs = append(added.inputs, field{name: "body", kind: a.typeOf(body.Value.Content[mediaJSON].Schema, name+"Body"), required: body.Value.Required})
	}
	if query := querySchema(slices.Concat(item.Parameters, source.Parameters)); len(query.Properties) > 0 {
		added.inputs = append(added.inputs, field{name: "query", kind: a.typeOf(query.NewRef(), name+"Query"), required: len(query.Required) > 0})
	}
	if len(success.Content) > 0 {
		added.answer = a.typeOf(success.Content[mediaJSON].Schema, name+"Answer")
	}
	a.operations = append(a.operations, added)
}

const mediaJSON = "application/json"

func isJSON(content openapi3.Content) bool { return len(content) == 0 || content[mediaJSON] != nil }

func querySchema(parameters openapi3.Parameters) *openapi3.Schema {
	query := openapi3.NewObjectSchema()
	for _, parameter := range parameters {
		if p := parameter.Value; p.In == openapi3.ParameterInQuery {
			query.Properties[p.Name] = p.Schema
			if p.Required {
				query.Required = append(query.Required, p.Name)
			}
		}
	}
	return query
}
