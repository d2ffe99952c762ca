package rest

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"
)

type headKey struct{}

// headAsGet lets the GET routes serve HEAD, without streams. net/http drops the body, since it keeps the original request.
func headAsGet(r *http.Request) *http.Request {
	if r.Method != http.MethodHead || isSocketPath(r.URL.Path) {
		return r
	}
	get := r.Clone(context.WithValue(r.Context(), headKey{}, true))
	get.Method = http.MethodGet
	get.Header.Del(echo.HeaderAccept)
	return get
}

// methodOf returns the method that the client sent.
func methodOf(r *http.Request) string {
	if r.Context().Value(headKey{}) != nil {
		return http.MethodHead
	}
	return r.Method
}
