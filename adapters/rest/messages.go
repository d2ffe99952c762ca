package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func (s *Server) messageRoutes() {
	for _, base := range roomPaths {
		s.echo.POST(base+"/:id/messages", s.bearer(s.sendMessage))
		s.echo.GET(base+"/:id/messages", s.bearer(s.history))
		s.echo.GET(base+"/:id/messages/:messageId", s.bearer(s.getMessage))
		s.echo.DELETE(base+"/:id/messages/:messageId", s.bearer(s.eraseMessage))
		s.echo.POST(base+"/:id/read", s.bearer(s.markRead))
	}
	s.echo.POST("/api/v1/rooms/:id/message-batches", s.bearer(s.sendBatch))
	s.echo.GET("/api/v1/inbox", s.bearer(s.inbox))
	s.echo.GET("/api/v1/search", s.bearer(s.search))
}

func (s *Server) sendMessage(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[wire.Draft](c)
	if err != nil {
		return err
	}
	sent, err := s.use.Rooms.Send(c.Request().Context(), caller, route.Param(c, "id"), body.Draft())
	if err != nil {
		return err
	}
	return c.JSON(sentStatus(sent), wire.NewMessage(sent.Message))
}

func sentStatus(sent rooms.Sent) int {
	if sent.Repeat {
		return http.StatusOK
	}
	return http.StatusCreated
}

func (s *Server) history(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		wire.Window
		Cursor string `json:"cursor"`
	}](c)
	if err != nil {
		return err
	}
	page, err := s.use.Rooms.History(c.Request().Context(), caller, route.Param(c, "id"), query.Query("cursor", query.Cursor))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewHistory(page))
}

func (s *Server) getMessage(c echo.Context, caller identity.Principal) error {
	message, err := s.use.Rooms.Message(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "messageId"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewMessage(message))
}

func (s *Server) eraseMessage(c echo.Context, caller identity.Principal) error {
	if err := s.use.Rooms.Erase(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "messageId")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func (s *Server) markRead(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Seq *int64 `json:"seq"`
	}](c)
	if err != nil {
		return err
	}
	if err := s.use.Rooms.MarkRead(c.Request().Context(), caller, route.Param(c, "id"), body.Seq); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func (s *Server) inbox(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		Wait      input.Seconds `json:"wait"`
		Mentions  bool          `json:"mentions"`
		Addressed bool          `json:"addressed"`
		RoomID    string        `json:"roomId"`
		Cursor    string        `json:"cursor"`
		Limit     *int          `json:"limit" validate:"omitnil,min=1,max=100"`
	}](c)
	if err != nil {
		return err
	}
	ctx, cancel := route.Waiting(c)
	defer cancel()
	page, err := s.use.Rooms.Inbox(ctx, caller, rooms.InboxQuery{
		Wait: query.Wait.Duration, MentionsOnly: query.Mentions, AddressedOnly: query.Addressed, Room: query.RoomID,
		Cursor: query.Cursor, Limit: wire.Value(query.Limit),
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		wire.Page
		NextCursor string `json:"nextCursor"`
	}{wire.NewPage(page.Page), page.NextCursor})
}

func (s *Server) search(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		wire.InWorkspace
		Text   string `json:"q"`
		RoomID string `json:"roomId"`
		Limit  *int   `json:"limit" validate:"omitnil,min=1,max=100"`
	}](c)
	if err != nil {
		return err
	}
	page, err := s.use.Rooms.Search(c.Request().Context(), caller, rooms.SearchQuery{
		Text: query.Text, Room: query.RoomID, WorkspaceID: query.WorkspaceID, Limit: wire.Value(query.Limit),
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewPage(page))
}
