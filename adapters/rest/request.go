package rest

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

// readBody decodes a JSON body. Required fields are left to the use case, which first checks that the caller may ask at all.
func readBody[T any](c echo.Context) (body T, err error) {
	err = input.Body(c.Request(), &body)
	return body, err
}

// readQuery decodes the query string. Unlike URL.Query, it drops nothing silently.
func readQuery[T any](c echo.Context) (query T, err error) {
	values, err := url.ParseQuery(strings.ReplaceAll(c.Request().URL.RawQuery, ";", "%3B"))
	if err != nil {
		return query, fault.Field("query", "is not validly percent-encoded; write a % sign as %25")
	}
	err = input.Query(values, &query)
	return query, err
}

// param returns a path parameter. echo leaves it encoded when the path was not in its usual encoding.
func param(c echo.Context, name string) string {
	value := c.Param(name)
	if decoded, err := url.PathUnescape(value); err == nil && c.Request().URL.RawPath != "" {
		return decoded
	}
	return value
}

// inWorkspace lets an operator name another workspace.
type inWorkspace struct {
	WorkspaceID string `json:"workspaceId"`
}

type paging struct {
	Page  *int `json:"page"  validate:"omitnil,min=1,max=10000000"`
	Limit *int `json:"limit" validate:"omitnil,min=1,max=100"`
}

func (p paging) window(defaultLimit int) ports.Page {
	limit := cmp.Or(wire.Value(p.Limit), defaultLimit)
	return ports.Page{Offset: (cmp.Or(wire.Value(p.Page), 1) - 1) * limit, Limit: limit}
}

type pageJSON[T any] struct {
	Data  []T `json:"data"`
	Total int `json:"total"`
	Page  int `json:"page"`
	Limit int `json:"limit"`
}

func newPageJSON[T any](data []T, total int, page ports.Page) pageJSON[T] {
	return pageJSON[T]{Data: data, Total: total, Page: page.Offset/page.Limit + 1, Limit: page.Limit}
}
