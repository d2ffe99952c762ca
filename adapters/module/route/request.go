package route

import (
	"context"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
)

// Body decodes a JSON body. Leave required fields to the use case, which first checks that the caller may ask at all.
func Body[T any](c echo.Context) (body T, err error) {
	err = input.Body(c.Request(), &body)
	return body, err
}

// Query decodes the query string into a struct with json tags. Unlike URL.Query, it drops nothing silently.
func Query[T any](c echo.Context) (query T, err error) {
	values, err := url.ParseQuery(strings.ReplaceAll(c.Request().URL.RawQuery, ";", "%3B"))
	if err != nil {
		return query, fault.Field("query", "is not validly percent-encoded; write a % sign as %25")
	}
	err = input.Query(values, &query)
	return query, err
}

// Param returns a path parameter, decoded. echo leaves it encoded when the path was not in its usual encoding.
func Param(c echo.Context, name string) string {
	value := c.Param(name)
	if decoded, err := url.PathUnescape(value); err == nil && c.Request().URL.RawPath != "" {
		return decoded
	}
	return value
}

// Waiting returns the context for a long poll or a stream. It also ends when the hub starts to shut down.
func Waiting(c echo.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(c.Request().Context())
	draining, ok := c.Get(wire.DrainingKey).(context.Context)
	if !ok {
		return ctx, cancel
	}
	stop := context.AfterFunc(draining, cancel)
	return ctx, func() { stop(); cancel() }
}
