package console

import (
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

func (s *Server) postMessage(c *page.Context) error {
	sent, err := s.use.Rooms.Send(c.Ctx(), c.Caller, c.Param("room"), messaging.Draft{
		Body: c.Typed("body"), ClientID: c.Typed("clientMessageId"), ReplyTo: c.Typed("replyTo"), AttachmentIDs: c.Values["attachment"],
	})
	if err == nil { // whoever writes has caught up; if this fails, the message is still sent
		_ = s.use.Rooms.MarkRead(c.Ctx(), c.Caller, sent.RoomID, &sent.Seq)
	}
	return c.Acknowledge(err, roomLink(c)+"#body")
}

func (s *Server) markRead(c *page.Context) error {
	form, err := page.Read[struct {
		Seq *int64 `json:"seq"`
	}](c)
	if err == nil {
		err = s.use.Rooms.MarkRead(c.Ctx(), c.Caller, c.Param("room"), form.Seq)
	}
	return c.Acknowledge(err, roomLink(c))
}

// messageSource shows the text that agents read, of which Markdown can hide some, such as a link's title.
func (s *Server) messageSource(c *page.Context) error {
	room, err := s.room(c)
	if err != nil {
		return err
	}
	m, err := s.use.Rooms.Message(c.Ctx(), c.Caller, room.ID, c.Param("message"))
	if err != nil {
		return err
	}
	return c.At("rooms", room.ID, "messages", m.ID).Show("message", "Message", struct {
		*page.View
		Message         messaging.Message
		RoomTitle, Back string
	}{c.View, m, roomTitle(c, room), messageLink(c.View, m)})
}

func (s *Server) eraseMessage(c *page.Context) error {
	return c.Finish(s.use.Rooms.Erase(c.Ctx(), c.Caller, c.Param("room"), c.Param("message")), roomLink(c), "The message is erased.")
}

func (s *Server) search(c *page.Context) error {
	query, err := page.Read[struct {
		Text string `json:"q"`
		Room string `json:"room"`
	}](c)
	var found rooms.Page
	if err == nil && strings.TrimSpace(query.Text) != "" {
		found, err = s.use.Rooms.Search(c.Ctx(), c.Caller, rooms.SearchQuery{Text: query.Text, Room: query.Room, WorkspaceID: c.Workspace.ID})
	}
	if err := c.KeepInputError(err); err != nil {
		return err
	}
	all, err := s.use.Rooms.List(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	names := map[string]string{}
	for _, room := range all {
		names[room.ID] = roomTitle(c, room)
	}
	return c.At("rooms").Show("search", "Search", struct {
		*page.View
		rooms.Page
		RoomNames map[string]string
	}{c.View, found, names})
}
