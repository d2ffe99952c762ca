package modules_test

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/bootstrap"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// The black-box tests call every described route, so this is the other half: no module serves an undescribed one.
func TestEveryModuleRouteIsDescribed(t *testing.T) {
	t.Parallel()
	var group struct {
		fx.In

		Modules []module.Module `group:"modules"`
	}
	start(t, fx.Populate(&group))
	parameter := regexp.MustCompile(`\{\w+\}|:\w+`)
	var described []string
	for _, r := range apidoc.Routes() {
		described = append(described, parameter.ReplaceAllString(r.String(), "_"))
	}
	require.NotEmpty(t, group.Modules)
	for _, m := range group.Modules {
		for _, r := range m.Routes {
			method := strings.Replace(r.Method, "HEAD", "GET", 1) // a GET's description covers its HEAD
			assert.True(t, slices.Contains(described, parameter.ReplaceAllString(method+" "+r.Path, "_")), "add %s %s to openapi.yaml", r.Method, r.Path)
		}
	}
}

// probe is a module with one of each part, whose job closes ran.
func probe(name, missing string, ran chan struct{}) fx.Option {
	return bootstrap.Module(func() module.Module {
		return module.Module{
			Name: name, Missing: missing,
			Routes: []route.Route{route.Get("/"+name, func(c echo.Context, _ identity.Principal) error { return c.String(http.StatusOK, "served") })},
			Tools:  tool.Set{Tools: []tool.Tool{{Name: name + "_tool", Run: tool.Typed(func(*tool.Call, struct{}) (struct{}, error) { return struct{}{}, nil })}}},
			Jobs:   []func(context.Context){func(context.Context) { close(ran) }},
		}
	})
}

func TestAModuleIsOffWithoutItsPort(t *testing.T) {
	t.Parallel()
	var log bytes.Buffer
	onRan, offRan := make(chan struct{}), make(chan struct{})
	t.Run("serving", func(t *testing.T) {
		hub := start(t, probe("on", "", onRan), probe("off", "Storage.Probe", offRan), fx.Replace(slog.New(slog.NewTextHandler(&log, nil))))
		<-onRan

		status, body := get(t, hub.URL+"/on", hubtest.AdminToken)
		assert.Equal(t, http.StatusOK, status, body)
		status, body = get(t, hub.URL+"/off", hubtest.AdminToken)
		assert.Equal(t, http.StatusNotImplemented, status)
		assert.Contains(t, body, `"code":"FEATURE_UNSUPPORTED"`)
		assert.Contains(t, body, "Storage.Probe")
		status, _ = get(t, hub.URL+"/off", "")
		assert.Equal(t, http.StatusUnauthorized, status)

		tools := string(hub.Admin.Post(t, "/mcp", `{"jsonrpc":"2.0","id":1,"method":"tools/list"}`).Body)
		assert.Contains(t, tools, "on_tool")
		assert.NotContains(t, tools, "off_tool")
	})
	// The hub has stopped, so every job that was started has run.
	select {
	case <-offRan:
		t.Error("the job of a module that is off ran")
	default:
	}
	assert.Equal(t, 1, strings.Count(log.String(), "port=Storage.Probe"))
}

func TestAModuleCannotReplaceARouteOrATool(t *testing.T) {
	t.Parallel()
	for want, m := range map[string]module.Module{
		"GET /api/v1/rooms/:room, which is served already": {Routes: []route.Route{route.Get("/api/v1/rooms/:room", nil)}},
		"the tool whoami, which exists already":            {Tools: tool.Set{Tools: []tool.Tool{{Name: "whoami"}}}},
	} {
		assert.ErrorContains(t, newApp(t, bootstrap.Module(func() module.Module { return m })).Err(), want)
	}
}

// get calls a route that the OpenAPI file does not describe.
func get(t *testing.T, url, token string) (status int, body string) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, http.NoBody)
	require.NoError(t, err)
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response.StatusCode, string(text)
}
