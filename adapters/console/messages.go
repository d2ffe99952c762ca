package console

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// longestWatch is below the idle timeout of common proxies.
const longestWatch = 25 * time.Second

var mentionPattern = regexp.MustCompile(`\B@[a-z0-9][a-z0-9-]*`)

// transcript is a page of a room's messages, oldest first.
type transcript struct {
	*visit
	Room messaging.Room
	rooms.Page
}

// LastSeq is that of the newest message shown, which may be newer than the Room.
func (t transcript) LastSeq() int64 {
	if len(t.Messages) == 0 {
		return 0
	}
	return t.Messages[len(t.Messages)-1].Seq
}

func (s *Server) transcript(v *visit, room messaging.Room) (transcript, error) {
	page, err := s.use.Rooms.History(v.ctx(), v.Caller, room.ID, rooms.HistoryQuery{Before: v.Typed("before")})
	slices.Reverse(page.Messages)
	return transcript{visit: v.at("rooms", room.ID), Room: room, Page: page}, err
}

func (s *Server) roomPage(v *visit) error {
	room, err := s.use.Rooms.Get(v.ctx(), v.Caller, v.r.PathValue("room"))
	if err := v.within(room.WorkspaceID, err); err != nil {
		return err
	}
	members, err := s.use.Rooms.Members(v.ctx(), v.Caller, room.ID)
	if err != nil {
		return err
	}
	messages, err := s.transcript(v, room)
	if err != nil {
		return err
	}
	joined := slices.ContainsFunc(members, func(member rooms.Participant) bool { return member.AgentID == v.Caller.AgentID })
	return v.show("room", room.Name, struct {
		transcript
		Members     []rooms.Participant
		MemberCount int
		Joined      bool
	}{messages, windowOf(v, members), len(members), joined})
}

// liveRoom answers with the newest messages, once the room differs from what the browser shows.
func (s *Server) liveRoom(v *visit) error {
	shown, err := read[struct {
		Seq    int64 `json:"seq"`
		Paused bool  `json:"paused"`
	}](v)
	if err != nil {
		return err
	}
	waiting, cancel := context.WithTimeout(v.ctx().Value(waitingKey{}).(context.Context), longestWatch)
	defer cancel()
	room, err := s.use.Rooms.Watch(waiting, v.Caller, v.r.PathValue("room"), func(room messaging.Room) bool {
		return room.LastSeq != shown.Seq || room.Paused() != shown.Paused
	})
	if err := v.within(room.WorkspaceID, err); err != nil || v.ctx().Err() != nil {
		return err
	}
	messages, err := s.transcript(v, room)
	if err != nil {
		return err
	}
	return v.render("room", "transcript", messages)
}

// postMessage mentions each member whose name follows an @.
func (s *Server) postMessage(v *visit) error {
	members, err := s.use.Rooms.Members(v.ctx(), v.Caller, v.r.PathValue("room"))
	if err != nil {
		return err
	}
	draft := messaging.Draft{Body: v.Typed("body"), ClientID: v.Typed("clientMessageId")}
	named := mentionPattern.FindAllString(draft.Body, -1)
	for _, member := range members {
		if slices.Contains(named, "@"+member.Agent.Name) {
			draft.Mentions = append(draft.Mentions, member.AgentID)
		}
	}
	if _, err := s.use.Rooms.Send(v.ctx(), v.Caller, v.r.PathValue("room"), draft); err != nil {
		return err
	}
	return v.redirect(v.roomLink() + "#body")
}

func (s *Server) search(v *visit) error {
	query, err := read[struct {
		Text string `json:"q"`
		Room string `json:"room"`
	}](v)
	var found rooms.Page
	if err == nil && strings.TrimSpace(query.Text) != "" {
		found, err = s.use.Rooms.Search(v.ctx(), v.Caller, rooms.SearchQuery{Text: query.Text, Room: query.Room, WorkspaceID: v.Workspace.ID})
	}
	if err := v.excuse(err); err != nil {
		return err
	}
	all, err := s.use.Rooms.List(v.ctx(), v.Caller, v.Workspace.ID)
	if err != nil {
		return err
	}
	names := map[string]string{}
	for _, room := range all {
		names[room.ID] = room.Name
	}
	return v.at("rooms").show("search", "Search", struct {
		*visit
		rooms.Page
		RoomNames map[string]string
	}{v, found, names})
}
