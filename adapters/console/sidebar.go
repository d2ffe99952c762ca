package console

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

const roomsInSidebar = 30

// sidebar leaves out what cannot be read now, as under a kill switch, since the page beside it says what is wrong.
func (s *Server) sidebar(c *page.Context) (bar page.Sidebar) {
	all, _ := s.use.Rooms.List(c.Ctx(), c.Caller, c.Workspace.ID)
	unread, _ := s.use.Rooms.Unread(c.Ctx(), c.Caller)
	summaries, _ := s.summarize(c, all)
	bar.NeedsYou = countOf(summaries)

	open := cmp.Or(c.Param("room"), c.Typed("room"))
	isOpen := func(room messaging.Room) bool { return room.ID == open || room.Slug == open }
	// An admin also sees others' direct rooms, which are for the page of all rooms.
	all = slices.DeleteFunc(all, func(room messaging.Room) bool {
		return room.Direct && !isOpen(room) && unread[room.ID] == 0 && roomTitle(c, room) == room.Name
	})
	slices.SortStableFunc(all, func(a, b messaging.Room) int {
		return cmp.Or(trueFirst(isOpen(a), isOpen(b)), trueFirst(unread[a.ID] > 0, unread[b.ID] > 0))
	})
	all = all[:min(len(all), roomsInSidebar)]
	slices.SortFunc(all, func(a, b messaging.Room) int {
		return cmp.Or(cmp.Compare(strings.ToLower(roomTitle(c, a)), strings.ToLower(roomTitle(c, b))), cmp.Compare(a.ID, b.ID))
	})
	for _, room := range all {
		link := page.RoomLink{ID: room.ID, Title: roomTitle(c, room), Unread: min(unread[room.ID], room.LastSeq-room.RemovedSeq)}
		if isOpen(room) {
			bar.Current, link.Unread = room.ID, 0
		}
		if room.Direct {
			bar.Direct = append(bar.Direct, link)
		} else {
			bar.Rooms = append(bar.Rooms, link)
		}
	}
	return bar
}

func countOf(summaries []page.Summary) string {
	count, more := 0, ""
	for _, summary := range summaries {
		if count += len(summary.Items); summary.More != "" {
			more = "+"
		}
	}
	if count == 0 {
		return ""
	}
	return strconv.Itoa(count) + more
}

func (s *Server) liveSidebar(c *page.Context) error {
	c.Sidebar = s.sidebar(c)
	return c.Render("overview", "live-parts", c.View)
}
