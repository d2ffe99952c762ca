package mcp

import (
	"cmp"
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// messageJSON has names where the other interfaces have ids, and leaves out what is unset.
type messageJSON struct {
	ID          string           `json:"id"`
	Room        string           `json:"room"`
	Seq         int64            `json:"seq"`
	Author      string           `json:"author"`
	Body        string           `json:"body"`
	Shortened   bool             `json:"shortened,omitempty"`
	Mentions    []string         `json:"mentions,omitempty"`
	ReplyTo     string           `json:"replyTo,omitempty"`
	CreatedAt   string           `json:"createdAt"`
	Data        json.RawMessage  `json:"data,omitempty"`
	Attachments []attachmentJSON `json:"attachments,omitempty"`
	DeletedAt   *string          `json:"deletedAt,omitempty"`
}

type attachmentJSON struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	Size        int64  `json:"size"`
	ContentType string `json:"contentType"`
}

func newAttachmentJSON(f file.File) attachmentJSON {
	return attachmentJSON{f.ID, f.Name, f.Size, f.ContentType}
}

type pageJSON struct {
	Messages []messageJSON `json:"messages"`
	HasMore  bool          `json:"hasMore"`
	FirstSeq int64         `json:"firstSeq,omitempty"`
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
			Data: m.Data, Attachments: wire.List(m.Attachments, newAttachmentJSON), DeletedAt: wire.Time(m.DeletedAt),
		}
	})
	size := reservedLength
	for i, message := range messages {
		if size += textLength(wire.ModelJSON(message)) + len(","); size > maxAnswerLength && i > 0 {
			return pageJSON{Messages: messages[:i], HasMore: true, FirstSeq: page.FirstSeq}
		}
	}
	return pageJSON{Messages: messages, HasMore: page.HasMore, FirstSeq: page.FirstSeq}
}
