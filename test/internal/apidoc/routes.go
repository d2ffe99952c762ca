package apidoc

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
)

// Route is one operation of the OpenAPI file.
type Route struct {
	Method, Path string
	// Callers, Scopes and TokenScopes are its x-callers, x-scopes and x-token-scopes.
	Callers, Scopes, TokenScopes []string

	pattern   *regexp.Regexp
	operation *openapi3.Operation
	// sharedErrors are the codes, by status, that the operation need not list itself.
	sharedErrors map[int][]string
}

func (r Route) String() string { return r.Method + " " + r.Path }

// Public reports whether the route belongs to the public API, which has error codes of its own.
func (r Route) Public() bool { return slices.Contains(r.operation.Tags, "Public API") }

var openAPI = sync.OnceValue(func() *openapi3.T {
	doc := must(openapi3.NewLoader().LoadFromData(File("openapi.yaml")))
	return must(doc, doc.Validate(context.Background()))
})

// Routes lists every operation.
var Routes = sync.OnceValue(func() (routes []Route) {
	parameter := regexp.MustCompile(`\\\{(\w+)\\\}`)
	for path, item := range openAPI().Paths.Map() {
		segments := parameter.ReplaceAllString(regexp.QuoteMeta(strings.TrimSuffix(path, "/")), "(?P<$1>[^/]+)")
		for method, operation := range item.Operations() {
			route := Route{
				Method: method, Path: path, pattern: regexp.MustCompile("^" + segments + "/?$"), operation: operation,
				Callers:      convert[[]string](operation.Extensions["x-callers"]),
				Scopes:       convert[[]string](operation.Extensions["x-scopes"]),
				TokenScopes:  convert[[]string](operation.Extensions["x-token-scopes"]),
				sharedErrors: convert[map[int][]string](openAPI().Extensions["x-common-errors"]),
			}
			if route.Public() {
				for status, codes := range convert[map[int][]string](openAPI().Extensions["x-public-errors"]) {
					route.sharedErrors[status] = append(route.sharedErrors[status], codes...)
				}
			}
			routes = append(routes, route)
		}
	}
	slices.SortFunc(routes, func(a, b Route) int { return strings.Compare(a.String(), b.String()) })
	return routes
})

func findRoute(request *http.Request) (Route, bool) {
	for _, route := range Routes() {
		if route.Method == request.Method && route.pattern.MatchString(request.URL.EscapedPath()) {
			return route, true
		}
	}
	return Route{}, false
}

// CheckResponse returns an error if the OpenAPI file does not allow the response.
func CheckResponse(request *http.Request, response *http.Response, body []byte) error {
	if response.Header.Get("X-Request-Id") == "" {
		return errors.New("it has no X-Request-Id")
	}
	if request.Method == http.MethodHead || request.Method == http.MethodOptions {
		return nil
	}
	route, found := findRoute(request)
	if !found {
		return checkUndescribed(response.StatusCode, body)
	}
	if err := route.checkStatus(response.StatusCode, body); err != nil {
		return err
	}
	return openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{
			Request: request, Route: &routers.Route{Spec: openAPI(), Operation: route.operation},
		},
		Status: response.StatusCode, Header: response.Header, Body: io.NopCloser(bytes.NewReader(body)),
	})
}

func checkUndescribed(status int, body []byte) error {
	var failure any
	if status < http.StatusBadRequest || json.Unmarshal(body, &failure) != nil {
		return errors.New("the route is not described")
	}
	return openAPI().Components.Schemas["Error"].Value.VisitJSON(failure)
}

// checkStatus requires a success to be listed, and a failure's code to be listed under its status.
func (r Route) checkStatus(status int, body []byte) error {
	listed := r.operation.Responses.Status(status)
	switch {
	case listed == nil && status < http.StatusBadRequest:
		return fmt.Errorf("the status %d is not described", status)
	case status < http.StatusBadRequest, r.operation.Responses.Default().Value.Content == nil:
		return nil
	}
	var failure struct{ Code string }
	if err := json.Unmarshal(body, &failure); err != nil {
		return err
	}
	if slices.Contains(r.sharedErrors[status], failure.Code) ||
		listed != nil && slices.Contains(errorCode.FindAllString(*listed.Value.Description, -1), failure.Code) {
		return nil
	}
	return fmt.Errorf("the error %d %s is not described", status, failure.Code)
}

var errorCode = regexp.MustCompile(`[A-Z]+(_[A-Z]+)*`)
