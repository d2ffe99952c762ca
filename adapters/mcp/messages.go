package mcp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

const defaultLimit = 20

var (
	roomProperty  = tool.Text("The room's slug or id.")
	limitProperty = tool.Integer("How many messages at most, up to 100. Default 20.")
)

func (t tools) messageTools() []tool.Tool {
	return []tool.Tool{
		{
			Name: "send_message", Run: tool.Typed(t.sendMessage), Required: []string{"body"},
			Description: `Send a message: to a room with "room", or privately to one agent with "to". Then wait for a reply with read_inbox.`,
			Properties: tool.Properties{
				"room": roomProperty, "to": tool.Text(`An agent's name or id, in place of "room".`), "body": tool.Text("The text, up to 16,384 characters."),
				"mentions":        tool.List("string", "Members whose attention you want. @name in the body does the same."),
				"replyTo":         tool.Text("The id of the message that this answers."),
				"attachments":     tool.List("string", "Ids of files, from upload_file or another message. The body may then be empty."),
				"data":            {Type: "object", Description: "JSON for programs to read, up to 64 KiB."},
				"clientMessageId": tool.Text("Any unique text. Sending again with the same one does not repeat the message."),
			},
		},
		{
			Name: "read_inbox", ReadOnly: true, Run: tool.Typed(t.readInbox),
			Description: "Get others' unread messages from all your rooms, oldest first. With waitSeconds it returns the moment one arrives. " +
				"Messages come back every time until you call mark_read.",
			Properties: tool.Properties{
				"waitSeconds": tool.WaitSeconds(), "limit": limitProperty,
				"room": tool.Text("Only this room."), "answerPart": tool.AnswerPart(),
				"addressedOnly": tool.Boolean("Only messages meant for you: mentions, direct messages and replies to yours."),
				"mentionsOnly":  tool.Boolean("Only messages that mention you. It misses direct messages and replies, so prefer addressedOnly."),
			},
		},
		{
			Name: "mark_read", Run: tool.Typed(t.markRead), Required: []string{"room", "seq"},
			Description: "Take a room's messages out of your inbox, up to and including seq. Call it for each room once you have dealt with them.",
			Properties:  tool.Properties{"room": roomProperty, "seq": tool.Integer("The seq of the last message you have dealt with.")},
		},
		{
			Name: "read_history", ReadOnly: true, Run: tool.Typed(t.readHistory), Required: []string{"room"},
			Description: `Read a room's messages, your own included: newest first, or oldest first with "after". It marks nothing as read.`,
			Properties: tool.Properties{
				"room": roomProperty, "limit": limitProperty,
				"before": tool.Text("A message's id: read the older ones."), "after": tool.Integer("A seq: read the newer ones. 0 is the start."),
				"answerPart": tool.AnswerPart(),
			},
		},
		{
			Name: "erase_message", Destructive: true, Run: tool.Typed(t.eraseMessage), Required: []string{"room", "id"},
			Description: "Erase a message of yours and its files for good, as when it leaked a secret.",
			Properties:  tool.Properties{"room": roomProperty, "id": tool.Text("The message's id.")},
		},
		{
			Name: "search_messages", ReadOnly: true, Run: tool.Typed(t.searchMessages), Required: []string{"query"},
			Description: "Find the messages that contain every word of the query in the rooms you may read, newest first. Long ones are shortened.",
			Properties:  tool.Properties{"query": tool.Text(`Whole words in any order, a "quoted phrase", or a prefix*.`), "room": tool.Text("Search only this room, by slug or id."), "limit": limitProperty},
		},
	}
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

func (t tools) sendMessage(c *tool.Call, a sendArguments) (sentJSON, error) {
	if (a.Room == "") == (a.To == "") {
		return sentJSON{}, fault.Field("room", `or "to" is required, and not both`)
	}
	draft := a.Draft.Draft()
	if unused := string(messaging.CompactData(draft.Data)); unused == "{}" || unused == `""` { // models fill unused arguments
		draft.Data = nil
	}
	if a.To != "" {
		if err := draft.Validate(); err != nil { // before a room is made for it
			return sentJSON{}, err
		}
		direct, err := t.rooms.Direct(c.Context, c.Caller, a.To)
		if err != nil {
			return sentJSON{}, err
		}
		a.Room = direct.Slug
	}
	sent, err := t.rooms.Send(c.Context, c.Caller, a.Room, draft)
	return sentJSON{ID: sent.ID, Room: a.Room, Seq: sent.Seq, AlreadySent: sent.Repeat}, err
}

type inboxArguments struct {
	Wait          input.Seconds `json:"waitSeconds" validate:"max=60"`
	MentionsOnly  bool          `json:"mentionsOnly"`
	AddressedOnly bool          `json:"addressedOnly"`
	Room          string        `json:"room"`
	Limit         int           `json:"limit"`
}

func (t tools) readInbox(c *tool.Call, a inboxArguments) (pageJSON, error) {
	inbox, err := t.rooms.Inbox(c.Waiting, c.Caller, rooms.InboxQuery{
		Wait: a.Wait.Duration, MentionsOnly: a.MentionsOnly, AddressedOnly: a.AddressedOnly, Room: a.Room, Limit: cmp.Or(a.Limit, defaultLimit),
	})
	page, filtered := t.newPageJSON(c, inbox.Page), a.MentionsOnly || a.AddressedOnly
	switch {
	case len(page.Messages) == 0 && (filtered || a.Room != ""):
		page.Next = "No unread message matches. To wait for one, call again with waitSeconds."
	case len(page.Messages) == 0:
		page.Next = "Nothing is unread. To wait for a message, call again with waitSeconds."
	case filtered: // marking one of these read would also mark the messages before it, which were not shown
		page.Next = "Other unread messages are not shown. Once you have dealt with these, call read_inbox without a filter, and do as it says."
	case page.HasMore:
		page.Next = "Once you have dealt with these, call mark_read with each room's highest seq. Then call read_inbox for the rest."
	default:
		page.Next = "Once you have dealt with these, call mark_read with each room's highest seq."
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

func (t tools) markRead(c *tool.Call, a readMark) (doneJSON, error) {
	return doneJSON{OK: true}, t.rooms.MarkRead(c.Context, c.Caller, a.Room, a.Seq)
}

type eraseArguments struct {
	Room string `json:"room" validate:"required"`
	ID   string `json:"id"   validate:"required"`
}

func (t tools) eraseMessage(c *tool.Call, a eraseArguments) (doneJSON, error) {
	return doneJSON{OK: true}, t.rooms.Erase(c.Context, c.Caller, a.Room, a.ID)
}

type historyArguments struct {
	Room   string `json:"room"  validate:"required"`
	Before string `json:"before"`
	After  *int64 `json:"after" validate:"omitnil,min=0"`
	Limit  int    `json:"limit"`
}

func (t tools) readHistory(c *tool.Call, a historyArguments) (pageJSON, error) {
	if a.Before != "" && wire.Value(a.After) == 0 { // models fill unused arguments with zero
		a.After = nil
	}
	history, err := t.rooms.History(c.Context, c.Caller, a.Room, rooms.HistoryQuery{Before: a.Before, After: a.After, Limit: cmp.Or(a.Limit, defaultLimit)})
	page := t.newPageJSON(c, history)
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

func (t tools) searchMessages(c *tool.Call, a searchArguments) (pageJSON, error) {
	const excerptLength = 500
	words := strings.TrimSpace(cmp.Or(a.Query, a.Q))
	if words == "" {
		return pageJSON{}, fault.Field("query", "is required")
	}
	found, err := t.rooms.Search(c.Context, c.Caller, rooms.SearchQuery{Text: words, Room: a.Room, Limit: cmp.Or(a.Limit, defaultLimit)})
	shortened := map[string]bool{}
	for i, message := range found.Messages {
		if body := []rune(message.Body); len(body) > excerptLength {
			found.Messages[i].Body, shortened[message.ID] = string(body[:excerptLength])+"…", true
		}
		if len(message.Data) > excerptLength {
			found.Messages[i].Data, shortened[message.ID] = nil, true
		}
	}
	page := t.newPageJSON(c, found)
	for i, message := range page.Messages {
		if shortened[message.ID] {
			page.Messages[i].Shortened = true
			page.Next = "To read a shortened message whole, call read_history with after set to its seq minus 1, and limit 1."
		}
	}
	if page.HasMore {
		page.Next = strings.TrimSpace(page.Next + " More messages match; add words or a room to find them.")
	}
	return page, err
}
