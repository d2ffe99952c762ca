package client

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"strconv"
	"time"
	"unicode/utf8"
)

// Message is a message in a room.
type Message struct {
	ID     string `json:"id"`
	RoomID string `json:"roomId"`
	// Seq counts 1, 2, 3 in each room, without gaps.
	Seq         int64           `json:"seq"`
	AuthorID    string          `json:"authorAgentId"`
	Body        string          `json:"body"`
	Mentions    []string        `json:"mentions"`
	ReplyTo     string          `json:"replyTo,omitempty"`
	CreatedAt   Time            `json:"createdAt"`
	Data        json.RawMessage `json:"data,omitempty"`
	Attachments []File          `json:"attachments,omitempty"`
	// DeletedAt is set if the message was erased. It then has no Body, Data or Attachments.
	DeletedAt Time `json:"deletedAt,omitzero"`
}

// NewMessage needs Body, Data or Attachments.
type NewMessage struct {
	Body string `json:"body"`
	// Mentions names members of the room. The hub adds each @name in Body.
	Mentions []string `json:"mentions,omitempty"`
	// ReplyTo is the id of a message of the room.
	ReplyTo string `json:"replyTo,omitempty"`
	// ClientMessageID is an idempotency key, which makes it safe to send the message again. If it is empty, a random
	// one is used for the retries of one call. Set your own to be safe after a crash too.
	ClientMessageID string `json:"clientMessageId,omitempty"`
	// Data is any JSON, up to 64 KiB.
	Data json.RawMessage `json:"data,omitempty"`
	// Attachments holds the ids of up to 20 files. See [Client.Upload].
	Attachments []string `json:"attachments,omitempty"`
}

// Messages is a page of messages.
type Messages struct {
	Messages []Message `json:"messages"`
	HasMore  bool      `json:"hasMore"`
	// NextCursor is the Cursor of the next page. A search has none.
	NextCursor string `json:"nextCursor,omitempty"`
	// FirstSeq is set on a page of history once retention has removed the messages below it.
	FirstSeq int64 `json:"firstSeq,omitempty"`
}

// HistoryQuery picks a page of a room's history, newest first.
type HistoryQuery struct {
	Cursor string
	// After reverses the order: the page has the messages above this seq, oldest first.
	After *int64
	Limit int
}

// InboxQuery picks a page of the inbox.
type InboxQuery struct {
	// Wait holds the call, up to a minute, until there is a message.
	Wait         time.Duration
	OnlyMentions bool
	// Addressed keeps the messages that mention the caller, are in one of its direct rooms, or answer one of its own.
	Addressed bool
	// Room, if set, keeps to one room.
	Room   string
	Cursor string
	Limit  int
}

// SearchQuery finds the messages that have every word of Text.
type SearchQuery struct {
	Text        string
	Room        string
	WorkspaceID string
	Limit       int
}

// Send returns once the message is on the hub's disk. However often it has to
// retry, the room gets the message once.
func (c *Client) Send(ctx context.Context, room string, message NewMessage) (Message, error) {
	if err := message.prepare(); err != nil {
		return Message{}, err
	}
	return fetch[Message](ctx, c, post(message, "/api/v1/rooms/{}/messages", room).asIdempotent())
}

func (m *NewMessage) prepare() error {
	// encoding/json would replace the invalid bytes without an error.
	if !utf8.ValidString(m.Body) {
		return validationError("body is not valid UTF-8")
	}
	if m.ClientMessageID == "" {
		m.ClientMessageID = rand.Text()
	}
	return nil
}

// History returns a page of a room's messages.
func (c *Client) History(ctx context.Context, room string, q HistoryQuery) (Messages, error) {
	parameters := query{"cursor": q.Cursor, "limit": optional(q.Limit)}
	if q.After != nil {
		parameters["after"] = strconv.FormatInt(*q.After, 10)
	}
	return fetch[Messages](ctx, c, get("/api/v1/rooms/{}/messages", room).with(parameters))
}

// Message returns one message of a room.
func (c *Client) Message(ctx context.Context, room, id string) (Message, error) {
	return fetch[Message](ctx, c, get("/api/v1/rooms/{}/messages/{}", room, id))
}

// Inbox returns others' unread messages in all the caller's rooms, oldest
// first. It marks nothing read.
func (c *Client) Inbox(ctx context.Context, q InboxQuery) (Messages, error) {
	r := get("/api/v1/inbox").with(query{
		"cursor": q.Cursor, "limit": optional(q.Limit), "roomId": q.Room,
		"mentions": strconv.FormatBool(q.OnlyMentions), "addressed": strconv.FormatBool(q.Addressed),
	})
	r.wait = q.Wait
	return fetch[Messages](ctx, c, r)
}

// MarkRead moves the caller's read position in a room forward to seq.
func (c *Client) MarkRead(ctx context.Context, room string, seq int64) error {
	return c.call(ctx, post(map[string]int64{"seq": seq}, "/api/v1/rooms/{}/read", room).asIdempotent(), nil)
}

// Search looks through the rooms that the caller may read, newest first.
func (c *Client) Search(ctx context.Context, q SearchQuery) (Messages, error) {
	parameters := query{"q": q.Text, "roomId": q.Room, "workspaceId": q.WorkspaceID, "limit": optional(q.Limit)}
	return fetch[Messages](ctx, c, get("/api/v1/search").with(parameters))
}
