package wire

import (
	"cmp"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/ports"
)

// InWorkspace lets an operator name another workspace.
type InWorkspace struct {
	WorkspaceID string `json:"workspaceId"`
}

// LongPoll is how long a request may wait.
type LongPoll struct {
	Wait input.Seconds `json:"wait"`
}

// Paging asks for a numbered page of a list.
type Paging struct {
	Page  *int `json:"page"  validate:"omitnil,min=1,max=10000000"`
	Limit *int `json:"limit" validate:"omitnil,min=1,max=100"`
}

// Window converts the request.
func (p Paging) Window(defaultLimit int) ports.Page {
	limit := cmp.Or(Value(p.Limit), defaultLimit)
	return ports.Page{Offset: (cmp.Or(Value(p.Page), 1) - 1) * limit, Limit: limit}
}

// Paged is a numbered page as it goes out.
type Paged[T any] struct {
	Data  []T `json:"data"`
	Total int `json:"total"`
	Page  int `json:"page"`
	Limit int `json:"limit"`
}

// NewPaged wraps a page's items.
func NewPaged[T any](data []T, total int, page ports.Page) Paged[T] {
	return Paged[T]{Data: data, Total: total, Page: page.Offset/page.Limit + 1, Limit: page.Limit}
}

// CommaSeparated reads a filter that may be repeated, or list its values with commas.
func CommaSeparated(values []string) []string {
	return strings.Fields(strings.ReplaceAll(strings.Join(values, ","), ",", " "))
}
