package console

import (
	"context"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

const (
	// longestWatch is below the idle timeout of common proxies.
	longestWatch = 25 * time.Second
	// leadIn is how many messages come before the one that a link leads to.
	leadIn          = 20
	messagesAtOnce  = 50
	membersInPanel  = 30
	namesToComplete = 1000
)

type roomPage struct {
	transcript
	Team team
	// Self is nil for an admin who only watches.
	Self *rooms.Participant
	// Names are those that @ completes.
	Names    []string
	Replying *quote
	HasFiles bool
}

// team is a room's members, and what they are doing.
type team struct {
	Members, Working []rooms.Peer
	Count            int
}

func (s *Server) roomPage(c *page.Context) error {
	place, err := page.Read[struct {
		Before string `json:"before"`
		After  *int64 `json:"after" validate:"omitempty,min=0"`
		At     int64  `json:"at"    validate:"min=0"`
	}](c)
	if err != nil {
		return err
	}
	room, members, err := s.roomWithMembers(c)
	if err != nil {
		return err
	}
	query := rooms.HistoryQuery{Before: place.Before, After: place.After}
	if place.At > 0 {
		query.After = new(place.At - 1 - leadIn)
	}
	if query.After != nil { // a place past the end shows the end
		*query.After = max(min(*query.After, room.LastSeq-1), 0)
	}
	data := roomPage{HasFiles: s.hasUploads}
	if data.transcript, err = s.transcript(c, room, query); err != nil {
		return err
	}
	if c.Scripted() && !c.Posted() {
		return c.Render("room", "transcript", data.transcript)
	}
	if data.Team, err = s.team(c, room, members); err != nil {
		return err
	}
	for _, member := range members {
		if member.AgentID == c.Caller.AgentID {
			data.Self = &member
		} else if member.Agent.Status == identity.Active && len(data.Names) < namesToComplete {
			data.Names = append(data.Names, member.Agent.Name)
		}
	}
	slices.Sort(data.Names)
	if id := c.Typed("replyTo"); id != "" {
		if data.Replying, err = s.quote(c, room, id, nil); err != nil {
			return err
		}
	}
	return c.Show("room", roomTitle(c, room), data)
}

func (s *Server) roomWithMembers(c *page.Context) (messaging.Room, []rooms.Participant, error) {
	room, err := s.room(c)
	if err != nil {
		return room, nil, err
	}
	members, err := s.use.Rooms.Members(c.Ctx(), c.Caller, room.ID)
	for _, member := range members {
		c.RememberName(member.AgentID, member.Agent.Name)
	}
	return room, members, err
}

func (s *Server) team(c *page.Context, room messaging.Room, members []rooms.Participant) (team, error) {
	directory, err := s.use.Rooms.Directory(c.Ctx(), c.Caller, room.WorkspaceID)
	agents := make([]identity.Agent, len(members))
	for i, member := range members {
		if agents[i] = member.Agent; !c.Admin() {
			agents[i].Status = "" // the API does not tell others why a member is not in the directory
		}
	}
	t := team{Members: busiest(withPresence(directory, agents...), membersInPanel), Count: len(members)}
	for _, peer := range t.Members {
		if at := peer.Activity; at.State == messaging.Working && (at.RoomID == "" || at.RoomID == room.ID) {
			t.Working = append(t.Working, peer)
		}
	}
	return t, err
}

func (s *Server) liveTeam(c *page.Context) error {
	room, members, err := s.roomWithMembers(c)
	if err != nil {
		return err
	}
	data := roomPage{transcript: transcript{View: c.At("rooms", room.ID).View}}
	if data.Team, err = s.team(c, room, members); err != nil {
		return err
	}
	return c.Render("room", "live-team", data)
}

// liveRoom answers with the messages above a seq, or the newest of them, once the room differs from what the browser knows.
func (s *Server) liveRoom(c *page.Context) error {
	known, err := page.Read[struct {
		Seq      int64 `json:"seq" validate:"min=0"`
		Paused   bool  `json:"paused"`
		Erasures int64 `json:"erasures"`
		Removed  int64 `json:"removed"`
	}](c)
	if err != nil {
		return err
	}
	waiting, cancel := context.WithTimeout(c.Waiting, longestWatch)
	defer cancel()
	room, err := s.use.Rooms.Watch(waiting, c.Caller, c.Param("room"), func(room messaging.Room) bool {
		return room.LastSeq != known.Seq || room.Paused() != known.Paused || room.Erasures != known.Erasures || room.RemovedSeq != known.Removed
	})
	if err := c.CheckWorkspace(room.WorkspaceID, err); err != nil || c.Ctx().Err() != nil {
		return err
	}
	messages, err := s.transcript(c, room, rooms.HistoryQuery{After: new(max(known.Seq, room.LastSeq-messagesAtOnce))})
	if err != nil {
		return err
	}
	return c.Render("room", "transcript", messages)
}
