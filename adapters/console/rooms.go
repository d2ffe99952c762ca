package console

import (
	"cmp"
	"strings"

	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

type roomForm struct {
	Slug          string `json:"slug"`
	Name          string `json:"name"`
	Members       string `json:"members"`
	MaxAgentTurns int    `json:"maxAgentTurns"`
}

func (s *Server) roomList(v *visit) error {
	all, err := s.use.Rooms.List(v.ctx(), v.Caller, v.Workspace.ID)
	if err != nil {
		return err
	}
	return v.at("rooms").show("rooms", "Rooms", struct {
		*visit
		Rooms []messaging.Room
		Total int
	}{v, windowOf(v, all), len(all)})
}

func (s *Server) createRoom(v *visit) error {
	form, err := read[roomForm](v)
	if err != nil {
		return err
	}
	slug := strings.TrimSpace(form.Slug)
	room, err := s.use.Rooms.Create(v.ctx(), v.Caller, rooms.NewRoom{
		WorkspaceID: v.Workspace.ID, Slug: slug, Name: cmp.Or(form.Name, slug), Members: words(form.Members), MaxAgentTurns: form.MaxAgentTurns,
	})
	return v.finish(err, v.Link("rooms", room.ID), "The room is created.")
}

func (s *Server) updateRoom(v *visit) error {
	form, err := read[roomForm](v)
	if err == nil {
		_, err = s.use.Rooms.Update(v.ctx(), v.Caller, v.r.PathValue("room"), messaging.RoomSettings{Name: &form.Name, MaxAgentTurns: &form.MaxAgentTurns})
	}
	return v.finish(err, v.roomLink(), "The room is saved.")
}

// resumeRoom sets the turn budget to what it is, which starts its count again.
func (s *Server) resumeRoom(v *visit) error {
	room, err := s.use.Rooms.Get(v.ctx(), v.Caller, v.r.PathValue("room"))
	if err == nil {
		_, err = s.use.Rooms.Update(v.ctx(), v.Caller, room.ID, messaging.RoomSettings{MaxAgentTurns: &room.MaxAgentTurns})
	}
	return v.finish(err, v.roomLink(), "The room is open again.")
}

func (s *Server) deleteRoom(v *visit) error {
	return v.finish(s.use.Rooms.Delete(v.ctx(), v.Caller, v.r.PathValue("room")), v.Link("rooms"), "The room is deleted.")
}

func (s *Server) addMember(v *visit) error {
	added, err := s.use.Rooms.AddMember(v.ctx(), v.Caller, v.r.PathValue("room"), v.Typed("agentId"))
	return v.finish(err, v.roomLink(), added.Agent.Name+" is now a member.")
}

func (s *Server) removeMember(v *visit) error {
	err := s.use.Rooms.RemoveMember(v.ctx(), v.Caller, v.r.PathValue("room"), v.r.PathValue("agent"))
	return v.finish(err, v.roomLink(), "The member is removed.")
}

func (v *visit) roomLink() string { return v.Link("rooms", v.r.PathValue("room")) }
