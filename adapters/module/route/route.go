// Package route describes a module's HTTP routes, and reads requests by the hub's input rules.
package route

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// Handler serves a caller that is authenticated and within its rate limit. It must pass the caller
// to a use case, or to access.Authority.Require, which check the kill switch and the scopes.
// A *fault.Error that it returns goes out as the hub's error body, and any other error as a 500.
type Handler func(c echo.Context, caller identity.Principal) error

// Route is a method and a path in echo's syntax, such as /api/v1/proposals/:id.
type Route struct {
	Method string
	Path   string
	Handle Handler
	// PublicAPI gives the route the public API's error codes, and exempts it from development mode.
	PublicAPI bool
}

// Get returns a GET route.
func Get(path string, handle Handler) Route {
	return Route{Method: http.MethodGet, Path: path, Handle: handle}
}

// Post returns a POST route.
func Post(path string, handle Handler) Route {
	return Route{Method: http.MethodPost, Path: path, Handle: handle}
}

// Put returns a PUT route.
func Put(path string, handle Handler) Route {
	return Route{Method: http.MethodPut, Path: path, Handle: handle}
}

// Patch returns a PATCH route.
func Patch(path string, handle Handler) Route {
	return Route{Method: http.MethodPatch, Path: path, Handle: handle}
}

// Delete returns a DELETE route.
func Delete(path string, handle Handler) Route {
	return Route{Method: http.MethodDelete, Path: path, Handle: handle}
}

// InPublicAPI returns the route with PublicAPI set.
func (r Route) InPublicAPI() Route {
	r.PublicAPI = true
	return r
}
