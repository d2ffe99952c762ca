package rest

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/labstack/echo/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/metrics"
)

// The black-box tests call every described route, so this is the other half: nothing is served undescribed.
func TestEveryRouteIsDescribed(t *testing.T) {
	description, err := openapi3.NewLoader().LoadFromData(openAPI)
	require.NoError(t, err)
	parameter := regexp.MustCompile(`\{\w+\}|:\w+|\*`)
	key := func(method, path string) string {
		return method + " " + parameter.ReplaceAllString(strings.TrimSuffix(path, "/"), "_")
	}
	described := map[string]bool{}
	for path, item := range description.Paths.Map() {
		for method := range item.Operations() {
			described[key(method, path)] = true
		}
	}

	routes := New(Settings{Dev: true}, Services{Metrics: metrics.New()}).echo.Routes()
	require.NotEmpty(t, routes)
	for _, route := range routes {
		if route.Path == "/" || strings.HasPrefix(route.Path, "/console") {
			continue // pages for people, which test/browser covers
		}
		switch route.Method {
		case http.MethodHead, http.MethodOptions, echo.RouteNotFound: // these only say something about the other methods
		default:
			assert.True(t, described[key(route.Method, route.Path)], "add %s %s to openapi.yaml", route.Method, route.Path)
		}
	}
}
