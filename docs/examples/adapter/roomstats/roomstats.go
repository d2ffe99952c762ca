// Package roomstats is a module that adds one route and one MCP tool to the hub.
package roomstats

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// New returns the module. The hub calls it with the use cases that it asks for.
func New(service *rooms.Service) module.Module {
	return module.Module{
		Name: "room statistics",
		Routes: []route.Route{route.Get("/api/v1/room-stats", func(c echo.Context, caller identity.Principal) error {
			answer, err := count(c.Request().Context(), service, caller)
			if err != nil {
				return err
			}
			return c.JSON(http.StatusOK, answer)
		})},
		Tools: tool.Set{Tools: []tool.Tool{{
			Name: "room_stats", Description: "Count your rooms and the messages in them.", ReadOnly: true,
			Run: tool.Typed(func(c *tool.Call, _ struct{}) (stats, error) { return count(c.Context, service, c.Caller) }),
		}}},
	}
}

type stats struct {
	Rooms    int   `json:"rooms"`
	Messages int64 `json:"messages"`
}

// count leaves the scopes and the kill switch to the use case, so both hold on the route and the tool.
func count(ctx context.Context, service *rooms.Service, caller identity.Principal) (stats, error) {
	joined, err := service.Joined(ctx, caller)
	total := stats{Rooms: len(joined)}
	for _, room := range joined {
		total.Messages += room.LastSeq
	}
	return total, err
}
