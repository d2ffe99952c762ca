package wire

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Message is a message as it goes out.
type Message struct {
	ID            string          `json:"id"`
	RoomID        string          `json:"roomId"`
	Seq           int64           `json:"seq"`
	AuthorAgentID string          `json:"authorAgentId"`
	SenderID      string          `json:"senderId"`
	Body          string          `json:"body"`
	Mentions      []string        `json:"mentions"`
	ReplyTo       *string         `json:"replyTo"`
	CreatedAt     string          `json:"createdAt"`
	Data          json.RawMessage `json:"data,omitempty"`
	Attachments   []File          `json:"attachments,omitempty"`
	DeletedAt     *string         `json:"deletedAt,omitempty"`
}

// NewMessage converts a message.
func NewMessage(m messaging.Message) Message {
	return Message{
		ID: m.ID, RoomID: m.RoomID, Seq: m.Seq, AuthorAgentID: m.AuthorID, SenderID: m.AuthorID, Body: m.Body,
		Mentions: Texts(m.Mentions), ReplyTo: Text(m.ReplyTo), CreatedAt: stamp.Format(m.CreatedAt),
		Data: m.Data, Attachments: NewFiles(m.Attachments), DeletedAt: Time(m.DeletedAt),
	}
}

// Page is a list of messages as it goes out.
type Page struct {
	Messages []Message `json:"messages"`
	HasMore  bool      `json:"hasMore"`
}

// NewPage converts a page.
func NewPage(page rooms.Page) Page {
	return Page{Messages: List(page.Messages, NewMessage), HasMore: page.HasMore}
}

// History is a page with its last message's id, under both of the names that clients know.
type History struct {
	Page
	NextCursor *string `json:"nextCursor"`
	Cursor     *string `json:"cursor"`
	FirstSeq   int64   `json:"firstSeq,omitempty"`
}

// NewHistory converts a page of history.
func NewHistory(page rooms.Page) History {
	history := History{Page: NewPage(page), FirstSeq: page.FirstSeq}
	if count := len(page.Messages); count > 0 {
		history.NextCursor = &page.Messages[count-1].ID
		history.Cursor = history.NextCursor
	}
	return history
}

// Draft is a message as it comes in.
type Draft struct {
	Body            string          `json:"body"`
	Mentions        []string        `json:"mentions"`
	ReplyTo         string          `json:"replyTo"`
	ClientMessageID string          `json:"clientMessageId"`
	Data            json.RawMessage `json:"data"`
	Attachments     []string        `json:"attachments"`
}

// Draft converts the request.
func (d Draft) Draft() messaging.Draft {
	return messaging.Draft{
		Body: d.Body, Mentions: d.Mentions, ReplyTo: d.ReplyTo, ClientID: d.ClientMessageID, Data: d.Data, AttachmentIDs: d.Attachments,
	}
}

// Window is how much of a history is asked for.
type Window struct {
	After *int64 `json:"after" validate:"omitnil,min=0"`
	Limit *int   `json:"limit" validate:"omitnil,min=1,max=100"`
}

// Query converts the request. Each transport has its own name for the field that holds before.
func (w Window) Query(beforeField, before string) rooms.HistoryQuery {
	return rooms.HistoryQuery{Before: before, BeforeField: beforeField, After: w.After, Limit: Value(w.Limit)}
}
