package rest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/events"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

const (
	eventsPath      = "/api/v1/public/workspaces/:id/events/stream"
	eventStreamType = "text/event-stream"
	// keepAliveInterval is short enough that a proxy does not take a quiet stream for a dead one.
	keepAliveInterval = 15 * time.Second
	// streamWriteTimeout is how long a reader may take over one write. It is short, since a shutdown waits for it.
	streamWriteTimeout = 10 * time.Second
	// reconnectDelay is how long an EventSource is told to wait, unless its rate limit needs longer.
	reconnectDelay = 3 * time.Second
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
	if wantsEventStream(c) {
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

func wantsEventStream(c echo.Context) bool {
	return strings.Contains(strings.ToLower(c.Request().Header.Get(echo.HeaderAccept)), eventStreamType)
}

// postponeStream answers a refusal that will pass with an empty stream, since an EventSource gives up for good
// on any status but 200. It reports whether it answered.
func postponeStream(c echo.Context, failure *fault.Error) bool {
	passes := failure.Kind == fault.RateLimited || failure.Kind == fault.Unavailable || errors.Is(failure, workspace.ErrKilled)
	if !passes || c.Path() != eventsPath || !wantsEventStream(c) {
		return false
	}
	seconds, _ := strconv.Atoi(c.Response().Header().Get(echo.HeaderRetryAfter)) // absent unless rate limited
	delay := max(reconnectDelay, time.Duration(seconds)*time.Second)
	text := fmt.Appendf(nil, ": %s %s\nretry: %d\n\n", failure.Code, failure.Message, delay.Milliseconds())
	_ = c.Blob(http.StatusOK, eventStreamType, text) // fails only if the client has gone
	return true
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
			// A client keeps the delay that it was last given, which may have been a long one.
			_, _ = fmt.Fprintf(c.Response(), "retry: %d\n", reconnectDelay.Milliseconds()) // a failure shows in the next write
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
	if err := control.SetWriteDeadline(time.Now().Add(streamWriteTimeout)); err != nil {
		return err
	}
	if _, err := text.WriteTo(response); err != nil {
		return err
	}
	// The stream's clean end may come only after the next wait.
	return cmp.Or(control.Flush(), control.SetWriteDeadline(time.Now().Add(keepAliveInterval+streamWriteTimeout)))
}
