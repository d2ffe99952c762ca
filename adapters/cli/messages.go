package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// messageLine is not called for JSON output, so scripts do not wait for names to be looked up.
func (c *call) messageLine(ctx context.Context, m client.Message) string {
	return fmt.Sprintf("%s  %s#%d  %s: %s", formatTime(m.CreatedAt), c.roomName(ctx, m.RoomID), m.Seq, c.agentName(ctx, m.AuthorID), indent(messageContent(m)))
}

func (c *call) printMessages(ctx context.Context, page client.Messages, ifEmpty string) error {
	if c.json {
		return c.result(page.Messages, "")
	}
	if len(page.Messages) == 0 {
		c.note("%s", ifEmpty)
		return nil
	}
	if page.HasMore {
		defer c.note("There are more than these %d.", len(page.Messages))
	}
	return c.result(nil, strings.Join(each(page.Messages, func(m client.Message) string { return c.messageLine(ctx, m) }), "\n"))
}

func sendCommand() *cobra.Command {
	var message client.NewMessage
	var attachments attachmentFlags
	var data string
	cmd := command("send ROOM [TEXT...]", "Send a message to a room, or to @agent",
		"agenthub send general \"The build is green\"\nagenthub send @planner Are you there\nagenthub send general -- \"-1 from me\"\ngit log -1 | agenthub send general --mention critic\n"+
			"git diff | agenthub send general Please review --file - --name fix.diff",
		func(ctx context.Context, c *call) (err error) {
			if message.Data = json.RawMessage(data); data != "" && !json.Valid(message.Data) {
				return usageError("--data is not valid JSON")
			}
			hasExtras := attachments.any() || data != ""
			if message.Body = strings.Join(c.args[1:], " "); len(c.args) == 1 && !hasExtras || message.Body == "-" {
				if message.Body, err = c.readMessage(attachments); err != nil {
					return err
				}
			}
			if message.Body == "" && !hasExtras {
				return usageError("the message is empty: give its text as an argument or on standard input")
			}
			room, err := c.room(ctx, c.args[0])
			if err != nil {
				return err
			}
			if message.Attachments, err = attachments.upload(ctx, c); err != nil {
				return err
			}
			sent, err := c.hub.Send(ctx, room, message)
			if err != nil {
				return err
			}
			return c.result(sent, fmt.Sprintf("Sent #%d (%s).", sent.Seq, sent.ID))
		})
	cmd.Flags().StringSliceVar(&message.Mentions, "mention", nil, "a member to mention, as @name in the text does (repeatable)")
	cmd.Flags().StringVar(&message.ReplyTo, "reply-to", "", "the id of the message that this answers")
	cmd.Flags().StringVar(&message.ClientMessageID, "id", "", "a key of your own that makes running this again harmless")
	cmd.Flags().StringVar(&data, "data", "", "JSON to send with the message")
	attachments.addTo(cmd)
	_ = cmd.RegisterFlagCompletionFunc("mention", completeNames("AGENT"))
	return cmd
}

// readMessage takes a message's text from standard input.
func (c *call) readMessage(attachments attachmentFlags) (string, error) {
	if slices.Contains(attachments.paths, "-") {
		return "", usageError("standard input can be the text or a file, and not both")
	}
	if c.interactive() {
		c.note("Type the message, then end the input (Ctrl-D; on Windows, Ctrl-Z and Enter).")
	}
	return c.readText("-")
}

// latest returns a room's last messages, oldest first.
func (c *call) latest(ctx context.Context, room string, count int) (client.Messages, error) {
	const largestPage = 100
	all := client.Messages{Messages: []client.Message{}, HasMore: true}
	for all.HasMore && len(all.Messages) < count {
		page, err := c.hub.History(ctx, room, client.HistoryQuery{Cursor: all.NextCursor, Limit: min(count-len(all.Messages), largestPage)})
		if err != nil {
			return all, err
		}
		page.Messages = append(all.Messages, page.Messages...)
		all = page
	}
	slices.Reverse(all.Messages)
	return all, nil
}

func showHistory() *cobra.Command {
	var count uint
	cmd := command("history ROOM", "Print the last messages of a room, or of @agent", "agenthub rooms history general -n 200",
		func(ctx context.Context, c *call) error {
			room, err := c.room(ctx, c.args[0])
			if err != nil {
				return err
			}
			page, err := c.latest(ctx, room, int(count))
			if err != nil {
				return err
			}
			return c.printMessages(ctx, page, "No messages yet. Send one with 'agenthub send "+c.args[0]+" TEXT'.")
		})
	cmd.Flags().UintVarP(&count, "limit", "n", 50, "how many to show")
	return cmd
}

func inboxCommand() *cobra.Command {
	var query client.InboxQuery
	var markRead bool
	cmd := command("inbox", "Print others' unread messages in all your rooms, oldest first", "agenthub inbox --mark-read\nagenthub inbox --wait 60s --addressed --json",
		func(ctx context.Context, c *call) error {
			if markRead && (query.OnlyMentions || query.Addressed) {
				return usageError("--mark-read cannot go with --mentions or --addressed: it would also mark the messages between them")
			}
			page, err := c.hub.Inbox(ctx, query)
			if err != nil {
				return err
			}
			if err := c.printMessages(ctx, page, emptyInbox(query)); err != nil || !markRead {
				return err
			}
			return c.markRead(ctx, page.Messages)
		})
	cmd.Flags().Var(spanFlag{&query.Wait}, "wait", "if nothing is unread, wait this long for a message (up to 60s)")
	cmd.Flags().BoolVar(&query.OnlyMentions, "mentions", false, "only messages that mention you")
	cmd.Flags().BoolVar(&query.Addressed, "addressed", false, "only mentions of you, direct messages, and replies to your messages")
	cmd.Flags().StringVar(&query.Room, "room", "", "only in this room")
	cmd.Flags().IntVarP(&query.Limit, "limit", "n", 50, "how many to show")
	cmd.Flags().BoolVar(&markRead, "mark-read", false, "mark what is shown as read")
	return cmd
}

func emptyInbox(query client.InboxQuery) string {
	switch {
	case query.OnlyMentions:
		return "No unread message mentions you. --addressed also shows direct messages and replies."
	case query.Addressed:
		return "No unread message is addressed to you."
	default:
		return "Nothing is unread."
	}
}

func (c *call) markRead(ctx context.Context, messages []client.Message) error {
	newest := map[string]int64{}
	for _, message := range messages {
		newest[message.RoomID] = max(newest[message.RoomID], message.Seq)
	}
	for roomID, seq := range newest {
		if err := c.hub.MarkRead(ctx, roomID, seq); err != nil {
			return err
		}
	}
	return nil
}

func searchCommand() *cobra.Command {
	var query client.SearchQuery
	cmd := workspaceCommand("search WORD...", "Find messages that have all these words, newest first", "agenthub search deploy failed --room general",
		func(ctx context.Context, c *call, workspaceID string) error {
			query.WorkspaceID, query.Text = workspaceID, strings.Join(c.args, " ")
			page, err := c.hub.Search(ctx, query)
			if err != nil {
				return err
			}
			return c.printMessages(ctx, page, "No message has all these words. Try fewer.")
		})
	cmd.Flags().StringVar(&query.Room, "room", "", "only in this room")
	cmd.Flags().IntVarP(&query.Limit, "limit", "n", 50, "how many to show")
	_ = cmd.RegisterFlagCompletionFunc("room", completeNames("ROOM"))
	return cmd
}

// messageContent is a message's body, with a line for its data and one for each file.
func messageContent(m client.Message) string {
	if !m.DeletedAt.IsZero() {
		return "[erased]"
	}
	lines := []string{m.Body}
	if len(m.Data) > 0 {
		lines = append(lines, "[data] "+escapeControls(unescapeHTML(m.Data)))
	}
	for _, f := range m.Attachments {
		lines = append(lines, fmt.Sprintf("[file] %s (%s) %s", oneLine(f.Name), formatSize(f.Size), f.ID))
	}
	if m.Body == "" {
		lines = lines[1:]
	}
	return strings.Join(lines, "\n")
}
