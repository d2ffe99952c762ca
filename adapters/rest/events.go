package rest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/events"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	eventStreamType = "text/event-stream"
	// keepAliveInterval is short enough that a proxy does not take a quiet stream for a dead one.
	keepAliveInterval = 15 * time.Second
	// streamPatience is how long a reader may take over one write. It is short, since a shutdown waits for it.
	streamPatience = 10 * time.Second
)

func (s *Server) readEvents(c echo.Context, caller identity.Principal) error {
	given, err := route.Query[struct {
		wire.LongPoll
		Cursor    string   `json:"cursor"`
		EventType []string `json:"eventType"`
		Limit     *int     `json:"limit" validate:"omitnil,min=1,max=100"`
	}](c)
	if err != nil {
		return err
	}
	query := events.Query{
		WorkspaceID: route.Param(c, "id"), Cursor: given.Cursor, Types: wire.CommaSeparated(given.EventType),
		Limit: wire.Value(given.Limit), Wait: given.Wait.Duration,
	}
	ctx, cancel := route.Waiting(c)
	defer cancel()
	if strings.Contains(strings.ToLower(c.Request().Header.Get(echo.HeaderAccept)), eventStreamType) {
		return s.streamEvents(ctx, c, caller, query)
	}
	page, err := s.use.Events.Read(ctx, caller, query)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		Events     []wire.Event `json:"events"`
		NextCursor string       `json:"nextCursor"`
		HasMore    bool         `json:"hasMore"`
	}{wire.List(page.Events, wire.NewEvent), page.NextCursor, page.HasMore})
}

// streamEvents is a series of long polls on one response. A refusal ends the
// stream, and the client hears the reason when it reconnects.
func (s *Server) streamEvents(ctx context.Context, c echo.Context, caller identity.Principal, query events.Query) error {
	// A client that reconnects repeats its first URL, so the header is the later of the two.
	query.Cursor, query.Wait = cmp.Or(c.Request().Header.Get("Last-Event-ID"), query.Cursor), 0
	for {
		page, err := s.use.Events.Read(ctx, caller, query)
		if err != nil {
			return err
		}
		if !c.Response().Committed {
			c.Response().Header().Set(echo.HeaderContentType, eventStreamType)
			c.Response().Header().Set("X-Accel-Buffering", "no")
		}
		if err := writeEvents(c.Response(), page.Events); err != nil || ctx.Err() != nil {
			return err
		}
		query.Cursor, query.Wait = page.NextCursor, keepAliveInterval
	}
}

// writeEvents gives the events no name of their own, so that an EventSource's onmessage hears them all.
func writeEvents(response *echo.Response, list []event.Event) error {
	var text bytes.Buffer
	for _, e := range list {
		data, err := json.Marshal(wire.NewEvent(e))
		if err != nil {
			return err
		}
		fmt.Fprintf(&text, "id: %s\ndata: %s\n\n", event.Cursor(e.WorkspaceID, e.Seq), data)
	}
	if len(list) == 0 {
		text.WriteString(": waiting\n\n")
	}
	control := http.NewResponseController(response.Writer)
	if err := control.SetWriteDeadline(time.Now().Add(streamPatience)); err != nil {
		return err
	}
	if _, err := text.WriteTo(response); err != nil {
		return err
	}
	// The stream's clean end may come only after the next wait.
	return cmp.Or(control.Flush(), control.SetWriteDeadline(time.Now().Add(keepAliveInterval+streamPatience)))
}
