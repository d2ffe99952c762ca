package apidoc

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestResponsesAreHeldToTheDescription(t *testing.T) {
	failure := func(code string) string { return `{"error":"no","message":"no","code":"` + code + `"}` }
	for _, c := range []struct {
		name, path string
		status     int
		body       string
		conforms   bool
	}{
		{"described success", "/healthz", 200, `{"status":"ok"}`, true},
		{"extra field", "/healthz", 200, `{"status":"ok","uptime":1}`, false},
		{"missing field", "/healthz", 200, `{}`, false},
		{"undescribed status", "/healthz", 201, `{"status":"ok"}`, false},
		{"null for a list", "/rooms", 200, `null`, false},
		{"own error", "/rooms/general", 404, failure("ROOM_NOT_FOUND"), true},
		{"common error", "/rooms/general", 403, failure("FORBIDDEN"), true},
		{"another route's error", "/rooms/general", 404, failure("AGENT_NOT_FOUND"), false},
		{"error under the wrong status", "/rooms/general", 400, failure("FORBIDDEN"), false},
		{"undescribed route", "/secret", 200, `{}`, false},
		{"no such route", "/secret", 404, failure("NOT_FOUND"), true},
	} {
		response := &http.Response{StatusCode: c.status, Header: http.Header{"Content-Type": {"application/json"}, "X-Request-Id": {"1"}}}
		err := CheckResponse(httptest.NewRequest(http.MethodGet, c.path, nil), response, []byte(c.body))
		assert.Equal(t, c.conforms, err == nil, "%s: %v", c.name, err)
	}
}

func TestRequestsAreCheckedAgainstTheDescription(t *testing.T) {
	for _, c := range []struct{ method, path, body, problem string }{
		{"POST", "/rooms/general/messages", `{"body":"hi"}`, ""},
		{"GET", "/rooms/general/messages?limit=100", "", ""},
		{"POST", "/api/v1/proposals/1/apply", "", ""},
		{"POST", "/api/v1/rooms", `{"name":"General"}`, `"slug" is missing`},
		{"POST", "/rooms/general/messages", `{"body":1}`, "must be a string"},
		{"POST", "/rooms/general/messages", `{"body":"hi","color":"red"}`, `["color"] are not described`},
		{"POST", "/api/v1/proposals/1/apply", `{"force":true}`, `["force"] are not described`},
		{"GET", "/rooms/general/messages?limit=101", "", "at most 100"},
		{"GET", "/rooms/general/messages?order=asc", "", `"order" is not described`},
	} {
		request := httptest.NewRequest(c.method, c.path, strings.NewReader(c.body))
		request.Header.Set("Content-Type", "application/json")
		if err := CheckRequest(request, []byte(c.body)); c.problem == "" {
			assert.NoError(t, err, c)
		} else {
			assert.ErrorContains(t, err, c.problem, c)
		}
	}
}

func TestEventsAreHeldToTheDescription(t *testing.T) {
	require.NoError(t, CheckEvent("error", []byte(`{"code":"FORBIDDEN","message":"no"}`)))
	require.Error(t, CheckEvent("room:removed", []byte(`{"roomId":"general"}`)))
	require.Error(t, CheckEvent("surprise", []byte(`{}`)))
	require.NoError(t, CheckAck("room:join", []byte(`{"ok":true}`)))
	require.NoError(t, CheckAck("surprise", []byte(`{"error":"no","code":"VALIDATION_ERROR"}`)))
	require.Error(t, CheckAck("surprise", []byte(`{"ok":true}`)))
}

func TestEveryRouteNamesItsCallers(t *testing.T) {
	require.NotEmpty(t, Routes())
	for _, route := range Routes() {
		assert.NotEmpty(t, route.Callers, route)
		assert.Subset(t, []string{"anyone", "agent", "admin", "operator", "workspace-token", "registration-token", "static-token"}, route.Callers, route)
	}
}

func TestEveryOperationHasItsOwnIDAndAKnownTag(t *testing.T) {
	used := map[string]Route{}
	for _, route := range Routes() {
		id := route.operation.OperationID
		assert.Regexp(t, `^[a-z][A-Za-z0-9]+$`, id, "%s needs an operationId in camelCase", route)
		assert.NotContains(t, used, id, "%s has the operationId of %s", route, used[id])
		used[id] = route
		assert.NotEmpty(t, route.operation.Tags, "%s needs a tag", route)
		for _, tag := range route.operation.Tags {
			assert.NotNil(t, openAPI().Tags.Get(tag), "add the tag %q of %s to the list of tags", tag, route)
		}
	}
}
