package hubtest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Response is a whole HTTP response, already checked against the OpenAPI file.
type Response struct {
	Status int
	Header http.Header
	Body   []byte

	t       testing.TB
	request string
}

// Failure is the body of an error: over HTTP, in an `error` event or in an acknowledgement.
type Failure struct {
	Error     string
	Code      string
	Message   string
	Details   map[string]string
	RequestID string
}

func (r Response) String() string {
	return fmt.Sprintf("%.200s answered %d %.500s", r.request, r.Status, r.Body)
}

// Is requires a status.
func (r Response) Is(status int) Response {
	r.t.Helper()
	require.Equal(r.t, status, r.Status, r)
	return r
}

// Fails requires an error with this status and code.
func (r Response) Fails(status int, code string) Failure {
	r.t.Helper()
	failure := Read[Failure](r, status)
	require.Equal(r.t, code, failure.Code, r)
	return failure
}

// Invalid requires a validation error that names the field, and returns the reason given.
func (r Response) Invalid(field string) string {
	r.t.Helper()
	reason := r.Fails(http.StatusBadRequest, "VALIDATION_ERROR").Details[field]
	assert.NotEmpty(r.t, reason, "the details do not name %q: %s", field, r)
	return reason
}

// Read requires a status and decodes the body.
func Read[T any](r Response, status int) T {
	r.t.Helper()
	return Decode[T](r.t, r.Is(status).Body)
}

// Decode decodes JSON.
func Decode[T any](t testing.TB, data []byte) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(data, &value), "%.500s", data)
	return value
}
