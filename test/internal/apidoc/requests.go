package apidoc

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
)

// CheckRequest returns an error if the OpenAPI file does not allow the request. The hub ignores unknown
// fields and query parameters, but here they are errors: a test that sends one has found a gap in the file.
func CheckRequest(request *http.Request, body []byte) error {
	route, found := findRoute(request)
	// The streams carry protocols that have descriptions of their own.
	if !found || slices.Contains(route.operation.Tags, "Streams") {
		return nil
	}
	request = request.Clone(context.Background())
	request.Body = io.NopCloser(bytes.NewReader(body))
	values := map[string]string{}
	for i, value := range route.pattern.FindStringSubmatch(request.URL.EscapedPath()) {
		values[route.pattern.SubexpNames()[i]] = value
	}
	item := openAPI().Paths.Value(route.Path)
	err := openapi3filter.ValidateRequest(context.Background(), &openapi3filter.RequestValidationInput{
		Request: request, PathParams: values,
		Route:   &routers.Route{Spec: openAPI(), PathItem: item, Operation: route.operation},
		Options: &openapi3filter.Options{AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, SkipSettingDefaults: true},
	})
	if err != nil {
		return err
	}
	parameters := slices.Concat(item.Parameters, route.operation.Parameters)
	for name := range request.URL.Query() {
		if parameters.GetByInAndName(openapi3.ParameterInQuery, name) == nil {
			return fmt.Errorf("the query parameter %q is not described", name)
		}
	}
	return route.checkFieldNames(body)
}

// checkFieldNames looks at the top level of a JSON object, unless the schema leaves its fields open.
func (r Route) checkFieldNames(body []byte) error {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(body, &fields) // any other kind of body has no fields to check
	if described := r.operation.RequestBody; described != nil {
		media := described.Value.Content.Get("application/json")
		if media == nil || media.Schema == nil || len(media.Schema.Value.Properties) == 0 {
			return nil
		}
		maps.DeleteFunc(fields, func(name string, _ json.RawMessage) bool { return media.Schema.Value.Properties[name] != nil })
	}
	if len(fields) > 0 {
		return fmt.Errorf("the fields %q are not described", slices.Sorted(maps.Keys(fields)))
	}
	return nil
}
