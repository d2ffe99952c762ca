package console

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// longestWatch is below the idle timeout of common proxies.
const longestWatch = 25 * time.Second

// transcript is a page of a room's messages, oldest first.
type transcript struct {
	*page.View
	Room messaging.Room
	rooms.Page
}

// LastSeq is that of the newest message shown, which may be newer than the Room.
func (t transcript) LastSeq() int64 {
	if len(t.Messages) == 0 {
		return t.Room.RemovedSeq
	}
	return t.Messages[len(t.Messages)-1].Seq
}

// Revision changes when messages that may be shown are erased or removed.
func (t transcript) Revision() int64 { return revision(t.Room) }

func revision(room messaging.Room) int64 { return room.Erasures + room.RemovedSeq }

func (s *Server) transcript(c *page.Context, room messaging.Room) (transcript, error) {
	data, err := s.use.Rooms.History(c.Ctx(), c.Caller, room.ID, rooms.HistoryQuery{Before: c.Typed("before")})
	slices.Reverse(data.Messages)
	return transcript{View: c.At("rooms", room.ID).View, Room: room, Page: data}, err
}

func (s *Server) roomPage(c *page.Context) error {
	room, err := s.use.Rooms.Get(c.Ctx(), c.Caller, c.Param("room"))
	if err := c.CheckWorkspace(room.WorkspaceID, err); err != nil {
		return err
	}
	members, err := s.use.Rooms.Members(c.Ctx(), c.Caller, room.ID)
	if err != nil {
		return err
	}
	messages, err := s.transcript(c, room)
	if err != nil {
		return err
	}
	joined := slices.ContainsFunc(members, func(member rooms.Participant) bool { return member.AgentID == c.Caller.AgentID })
	return c.Show("room", room.Name, struct {
		transcript
		Members          []rooms.Participant
		MemberCount      int
		Joined, HasFiles bool
	}{messages, page.WindowOf(c, members), len(members), joined, s.hasUploads})
}

// liveRoom answers with the newest messages, once the room differs from what the browser shows.
func (s *Server) liveRoom(c *page.Context) error {
	shown, err := page.Read[struct {
		Seq      int64 `json:"seq"`
		Paused   bool  `json:"paused"`
		Revision int64 `json:"revision"`
	}](c)
	if err != nil {
		return err
	}
	waiting, cancel := context.WithTimeout(c.Waiting, longestWatch)
	defer cancel()
	room, err := s.use.Rooms.Watch(waiting, c.Caller, c.Param("room"), func(room messaging.Room) bool {
		return room.LastSeq != shown.Seq || room.Paused() != shown.Paused || revision(room) != shown.Revision
	})
	if err := c.CheckWorkspace(room.WorkspaceID, err); err != nil || c.Ctx().Err() != nil {
		return err
	}
	messages, err := s.transcript(c, room)
	if err != nil {
		return err
	}
	return c.Render("room", "transcript", messages)
}

func (s *Server) postMessage(c *page.Context) error {
	draft := messaging.Draft{Body: c.Typed("body"), ClientID: c.Typed("clientMessageId")}
	if _, err := s.use.Rooms.Send(c.Ctx(), c.Caller, c.Param("room"), draft); err != nil {
		return err
	}
	return c.Redirect(roomLink(c) + "#body")
}

func (s *Server) eraseMessage(c *page.Context) error {
	return c.Finish(s.use.Rooms.Erase(c.Ctx(), c.Caller, c.Param("room"), c.Param("message")), roomLink(c), "The message is erased.")
}

func (s *Server) search(c *page.Context) error {
	query, err := page.Read[struct {
		Text string `json:"q"`
		Room string `json:"room"`
	}](c)
	var found rooms.Page
	if err == nil && strings.TrimSpace(query.Text) != "" {
		found, err = s.use.Rooms.Search(c.Ctx(), c.Caller, rooms.SearchQuery{Text: query.Text, Room: query.Room, WorkspaceID: c.Workspace.ID})
	}
	if err := c.KeepInputError(err); err != nil {
		return err
	}
	all, err := s.use.Rooms.List(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	names := map[string]string{}
	for _, room := range all {
		names[room.ID] = room.Name
	}
	return c.At("rooms").Show("search", "Search", struct {
		*page.View
		rooms.Page
		RoomNames map[string]string
	}{c.View, found, names})
}
