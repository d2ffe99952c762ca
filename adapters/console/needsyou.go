package console

import (
	"fmt"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// summarize collects what needs the caller: from the modules, and from the rooms that it sees.
func (s *Server) summarize(c *page.Context, all []messaging.Room) (summaries []page.Summary, err error) {
	for _, summarize := range s.summaries {
		summary, err := summarize(c)
		if err != nil {
			return nil, err
		}
		summaries = append(summaries, summary)
	}
	addressed, err := s.addressedMessages(c, all)
	return append(summaries, pausedRooms(c, all), addressed), err
}

func pausedRooms(c *page.Context, all []messaging.Room) page.Summary {
	summary := page.Summary{Link: c.Link("rooms")}
	for _, room := range all {
		if !room.Paused() {
			continue
		}
		if len(summary.Items) == page.SummaryItems {
			summary.More = "All paused rooms"
			break
		}
		summary.Items = append(summary.Items, page.Item{
			Title: roomTitle(c, room), Note: fmt.Sprint("The room has used its turn budget of ", room.MaxAgentTurns), Link: c.Link("rooms", room.ID), Status: "paused",
		})
	}
	return summary
}

// addressedMessages lists the oldest that are unread. Reading a room takes its messages off the list.
func (s *Server) addressedMessages(c *page.Context, all []messaging.Room) (page.Summary, error) {
	summary := page.Summary{Link: c.Link("rooms")}
	if c.Workspace.ID != c.Caller.WorkspaceID {
		return summary, nil
	}
	inbox, err := s.use.Rooms.Inbox(c.Ctx(), c.Caller, rooms.InboxQuery{AddressedOnly: true, Limit: page.SummaryItems})
	if fault.Is(err, fault.Unsupported) {
		inbox, err = s.use.Rooms.Inbox(c.Ctx(), c.Caller, rooms.InboxQuery{MentionsOnly: true, Limit: page.SummaryItems})
	}
	for _, m := range inbox.Messages {
		note := "From " + c.NameOf(m.AuthorID)
		if i := slices.IndexFunc(all, func(room messaging.Room) bool { return room.ID == m.RoomID }); i >= 0 && !all[i].Direct {
			note += " in " + all[i].Name
		}
		summary.Items = append(summary.Items, page.Item{Title: gist(m), Note: note, At: m.CreatedAt, Link: messageLink(c.View, m), Status: "unread"})
	}
	if inbox.HasMore {
		summary.More = "All rooms with unread messages"
	}
	return summary, err
}
