package mcp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
)

const defaultLimit = 20

var (
	roomProperty  = text("The room's slug or id.")
	limitProperty = integer("How many messages at most, up to 100. Default 20.")
)

var messageTools = []tool{
	{
		name: "send_message", run: typed((*call).sendMessage), required: []string{"body"},
		description: `Send a message: to a room with "room", or privately to one agent with "to". Then wait for a reply with read_inbox.`,
		properties: properties{
			"room": roomProperty, "to": text(`An agent's name or id, in place of "room".`), "body": text("The text, up to 16,384 characters."),
			"mentions":        listOf("string", "Names of the room's members whose attention you want."),
			"replyTo":         text("The id of the message that this answers."),
			"clientMessageId": text("Any unique text. Sending again with the same one does not repeat the message."),
		},
	},
	{
		name: "read_inbox", readOnly: true, run: typed((*call).readInbox),
		description: "Get others' unread messages from all your rooms, oldest first. With waitSeconds it returns the moment one arrives. " +
			"Messages come back every time until you call mark_read.",
		properties: properties{
			"waitSeconds": waitSeconds, "limit": limitProperty,
			"mentionsOnly": {Type: "boolean", Description: "Only messages that mention you."},
		},
	},
	{
		name: "mark_read", run: typed((*call).markRead), required: []string{"room", "seq"},
		description: "Take a room's messages out of your inbox, up to and including seq. Call it for each room once you have dealt with them.",
		properties:  properties{"room": roomProperty, "seq": integer("The seq of the last message you have dealt with.")},
	},
	{
		name: "read_history", readOnly: true, run: typed((*call).readHistory), required: []string{"room"},
		description: `Read a room's messages, your own included: newest first, or oldest first with "after". It marks nothing as read.`,
		properties: properties{
			"room": roomProperty, "limit": limitProperty,
			"before": text("A message's id: read the older ones."), "after": integer("A seq: read the newer ones. 0 is the start."),
		},
	},
	{
		name: "search_messages", readOnly: true, run: typed((*call).searchMessages), required: []string{"query"},
		description: "Find the messages that contain every word of the query in the rooms you may read, newest first. Long ones are shortened.",
		properties:  properties{"query": text("Whole words, in any order."), "room": text("Search only this room, by slug or id."), "limit": limitProperty},
	},
}

type sendArguments struct {
	Room string `json:"room"`
	To   string `json:"to"`
	wire.Draft
}

type sentJSON struct {
	ID          string `json:"id"`
	Room        string `json:"room"`
	Seq         int64  `json:"seq"`
	AlreadySent bool   `json:"alreadySent,omitempty"`
}

func (c *call) sendMessage(a sendArguments) (sentJSON, error) {
	if (a.Room == "") == (a.To == "") {
		return sentJSON{}, fault.Field("room", `or "to" is required, and not both`)
	}
	draft := a.Draft.Draft()
	draft.Mentions = wire.List(draft.Mentions, withoutAt)
	if a.To != "" {
		if err := draft.Validate(); err != nil { // before a room is made for it
			return sentJSON{}, err
		}
		direct, err := c.rooms.Direct(c.ctx, c.caller, withoutAt(a.To))
		if err != nil {
			return sentJSON{}, err
		}
		a.Room = direct.Slug
	}
	sent, err := c.rooms.Send(c.ctx, c.caller, a.Room, draft)
	return sentJSON{ID: sent.ID, Room: a.Room, Seq: sent.Seq, AlreadySent: sent.Repeat}, err
}

// withoutAt reads "@scout" as models often write a name.
func withoutAt(name string) string { return strings.TrimPrefix(name, "@") }

type inboxArguments struct {
	Wait         input.Seconds `json:"waitSeconds" validate:"max=60"`
	MentionsOnly bool          `json:"mentionsOnly"`
	Limit        int           `json:"limit"`
}

func (c *call) readInbox(a inboxArguments) (pageJSON, error) {
	query := rooms.InboxQuery{Wait: a.Wait.Duration, MentionsOnly: a.MentionsOnly, Limit: cmp.Or(a.Limit, defaultLimit)}
	inbox, err := c.rooms.Inbox(c.waiting, c.caller, query)
	page := c.newPageJSON(inbox.Page)
	page.Next = "Once you have dealt with these, call mark_read with each room's highest seq."
	if len(page.Messages) == 0 {
		page.Next = "Nothing is unread. To wait for a message, call again with waitSeconds."
	}
	return page, err
}

type readMark struct {
	Room string `json:"room" validate:"required"`
	Seq  *int64 `json:"seq"`
}

type doneJSON struct {
	OK bool `json:"ok"`
}

func (c *call) markRead(a readMark) (doneJSON, error) {
	return doneJSON{OK: true}, c.rooms.MarkRead(c.ctx, c.caller, a.Room, a.Seq)
}

type historyArguments struct {
	Room   string `json:"room"  validate:"required"`
	Before string `json:"before"`
	After  *int64 `json:"after" validate:"omitnil,min=0"`
	Limit  int    `json:"limit"`
}

func (c *call) readHistory(a historyArguments) (pageJSON, error) {
	history, err := c.rooms.History(c.ctx, c.caller, a.Room, rooms.HistoryQuery{Before: a.Before, After: a.After, Limit: cmp.Or(a.Limit, defaultLimit)})
	page := c.newPageJSON(history)
	if err == nil && page.HasMore {
		last := page.Messages[len(page.Messages)-1]
		page.Next = "For older messages call again with before: " + last.ID
		if a.After != nil {
			page.Next = fmt.Sprint("For newer messages call again with after: ", last.Seq)
		}
	}
	return page, err
}

type searchArguments struct {
	Query string `json:"query"`
	// Q is what the REST route calls the query.
	Q     string `json:"q"`
	Room  string `json:"room"`
	Limit int    `json:"limit"`
}

func (c *call) searchMessages(a searchArguments) (pageJSON, error) {
	const excerptLength = 500
	words := strings.TrimSpace(cmp.Or(a.Query, a.Q))
	if words == "" {
		return pageJSON{}, fault.Field("query", "is required")
	}
	found, err := c.rooms.Search(c.ctx, c.caller, rooms.SearchQuery{Text: words, Room: a.Room, Limit: cmp.Or(a.Limit, defaultLimit)})
	page := c.newPageJSON(found)
	for i, message := range page.Messages {
		if body := []rune(message.Body); len(body) > excerptLength {
			page.Messages[i].Body, page.Messages[i].Shortened = string(body[:excerptLength])+"…", true
			page.Next = "To read a shortened message whole, call read_history with after set to its seq minus 1, and limit 1."
		}
	}
	return page, err
}
