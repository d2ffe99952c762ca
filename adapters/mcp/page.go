package mcp

import (
	"cmp"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// messageJSON has names where the other interfaces have ids, and leaves out what is unset.
type messageJSON struct {
	ID        string   `json:"id"`
	Room      string   `json:"room"`
	Seq       int64    `json:"seq"`
	Author    string   `json:"author"`
	Body      string   `json:"body"`
	Shortened bool     `json:"shortened,omitempty"`
	Mentions  []string `json:"mentions,omitempty"`
	ReplyTo   string   `json:"replyTo,omitempty"`
	CreatedAt string   `json:"createdAt"`
}

type pageJSON struct {
	Messages []messageJSON `json:"messages"`
	HasMore  bool          `json:"hasMore"`
	Next     string        `json:"next,omitempty"`
}

// newPageJSON keeps as many whole messages as fit in an answer, and at least one.
func (t tools) newPageJSON(c *tool.Call, page rooms.Page) pageJSON {
	slugs := map[string]string{}
	messages := wire.List(page.Messages, func(m messaging.Message) messageJSON {
		if slugs[m.RoomID] == "" {
			// A slug means a room of the caller's own workspace. For any other, or one that has just gone, the id serves.
			room, _ := t.rooms.Get(c.Context, c.Caller, m.RoomID)
			if room.WorkspaceID != c.Caller.WorkspaceID {
				room.Slug = ""
			}
			slugs[m.RoomID] = cmp.Or(room.Slug, m.RoomID)
		}
		return messageJSON{
			ID: m.ID, Room: slugs[m.RoomID], Seq: m.Seq, Author: c.NameOf(m.AuthorID), Body: m.Body,
			Mentions: wire.List(m.Mentions, c.NameOf), ReplyTo: m.ReplyTo, CreatedAt: stamp.Format(m.CreatedAt),
		}
	})
	size := reservedLength
	for i, message := range messages {
		if size += textLength(wire.ModelJSON(message)) + len(","); size > maxAnswerLength && i > 0 {
			return pageJSON{Messages: messages[:i], HasMore: true}
		}
	}
	return pageJSON{Messages: messages, HasMore: page.HasMore}
}
