package console

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// transcript is a run of a room's messages, oldest first.
type transcript struct {
	*page.View
	Room     messaging.Room
	Messages []shownMessage
}

type shownMessage struct {
	messaging.Message
	HTML template.HTML
	// Answers is nil unless the message is a reply.
	Answers *quote
	// AlsoFor names those whom it mentions without an @name in its text.
	AlsoFor []string
	// ForYou marks a mention of the caller, or a reply to it.
	ForYou bool
}

// quote is a line of the message that another answers. Only Text is set if that is past its retention.
type quote struct{ AuthorID, Text, Link string }

// Head is the seq of the room's newest message, which may have come after the Room was read.
func (t transcript) Head() int64 { return max(t.Room.LastSeq, t.LastSeq()) }

// LastSeq is that of the last message shown, or 0.
func (t transcript) LastSeq() int64 {
	if len(t.Messages) == 0 {
		return 0
	}
	return t.Messages[len(t.Messages)-1].Seq
}

// HasEarlier reports whether the room has kept messages from before those shown.
func (t transcript) HasEarlier() bool {
	return len(t.Messages) > 0 && t.Messages[0].Seq > t.Room.FirstSeq()
}

func (s *Server) transcript(c *page.Context, room messaging.Room, query rooms.HistoryQuery) (transcript, error) {
	found, err := s.use.Rooms.History(c.Ctx(), c.Caller, room.ID, query)
	if err != nil {
		return transcript{}, err
	}
	if query.After == nil {
		slices.Reverse(found.Messages)
	}
	t := transcript{View: c.At("rooms", room.ID).View, Room: room}
	for _, m := range found.Messages {
		shown := shownMessage{Message: m, ForYou: slices.Contains(m.Mentions, c.Caller.AgentID)}
		names, text := make([]string, len(m.Mentions)), strings.ToLower(m.Body)
		for i, id := range m.Mentions {
			if names[i] = c.NameOf(id); !strings.Contains(text, "@"+names[i]) {
				shown.AlsoFor = append(shown.AlsoFor, names[i])
			}
		}
		shown.HTML = page.Markdown(m.Body, names...)
		if m.ReplyTo != "" {
			if shown.Answers, err = s.quote(c, room, m.ReplyTo, found.Messages); err != nil {
				return transcript{}, err
			}
			shown.ForYou = shown.ForYou || shown.Answers.AuthorID == c.Caller.AgentID && m.AuthorID != c.Caller.AgentID
		}
		t.Messages = append(t.Messages, shown)
	}
	return t, nil
}

// quote reads a message, unless it is among those at hand.
func (s *Server) quote(c *page.Context, room messaging.Room, id string, atHand []messaging.Message) (_ *quote, err error) {
	var m messaging.Message
	if i := slices.IndexFunc(atHand, func(m messaging.Message) bool { return m.ID == id }); i >= 0 {
		m = atHand[i]
	} else if m, err = s.use.Rooms.Message(c.Ctx(), c.Caller, room.ID, id); errors.Is(err, messaging.ErrMessageNotFound) {
		return &quote{Text: "A message that is no longer kept"}, nil
	}
	return &quote{AuthorID: m.AuthorID, Text: gist(m), Link: messageLink(c.View, m)}, err
}

// gist is a message in one short line.
func gist(m messaging.Message) string {
	switch {
	case !m.DeletedAt.IsZero():
		return "An erased message"
	case m.Body == "" && len(m.Attachments) > 0:
		return m.Attachments[0].Name
	default:
		return cmp.Or(page.PlainExcerpt(m.Body), "A message without text")
	}
}

func messageLink(v *page.View, m messaging.Message) string {
	return fmt.Sprintf("%s?at=%d#m%[2]d", v.Link("rooms", m.RoomID), m.Seq)
}
