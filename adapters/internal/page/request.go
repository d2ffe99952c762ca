package page

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"unicode"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// Request is what the browser sent, and who sent it.
type Request struct {
	Caller identity.Principal
	// Refusal says why the caller is anonymous.
	Refusal error
	// Session is the JWT in the caller's cookie.
	Session string
	// Workspace is the one in the address. It is unset until the caller is known to see it.
	Workspace workspace.Workspace
	HTTP      *http.Request
	// Waiting is the context for a long poll.
	Waiting context.Context
	// Values holds the form of a POST, or the query of a GET.
	Values url.Values
}

// Ctx returns the request's context.
func (r *Request) Ctx() context.Context { return r.HTTP.Context() }

// Param returns a parameter of the path.
func (r *Request) Param(name string) string { return r.HTTP.PathValue(name) }

// Typed returns what was sent in a field.
func (r *Request) Typed(name string) string { return r.Values.Get(name) }

// Read decodes the request's values into a struct with json tags.
func Read[T any](c *Context) (fields T, err error) {
	err = input.Query(c.Values, &fields)
	return fields, err
}

// Posted reports whether the request sent a form, so that reloading its answer would send the form again.
func (r *Request) Posted() bool { return r.HTTP.Method == http.MethodPost }

// Scripted reports whether the console's script asks, which needs no sidebar and no redirect.
func (r *Request) Scripted() bool { return r.HTTP.Header.Get("X-Requested-With") == "fetch" }

// CSRF is known only to the pages of this sign-in, since the session leaves the hub only encrypted.
func (r *Request) CSRF() string { return identity.HashSecret("csrf " + r.Session) }

// CheckWorkspace returns err, or ErrNotFound for an object that belongs to another workspace than the one in the address.
func (r *Request) CheckWorkspace(workspaceID string, err error) error {
	if err == nil && workspaceID != r.Workspace.ID {
		return ErrNotFound
	}
	return err
}

// Words splits a typed list at commas and white space.
func Words(list string) []string {
	return strings.FieldsFunc(list, func(char rune) bool { return char == ',' || unicode.IsSpace(char) })
}
