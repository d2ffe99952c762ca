package console

import (
	"cmp"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

type roomForm struct {
	Slug          string   `json:"slug"`
	Name          string   `json:"name"`
	Members       string   `json:"members"`
	MaxAgentTurns int      `json:"maxAgentTurns"`
	RetentionDays *float64 `json:"retentionDays"`
}

func (s *Server) roomList(c *page.Context) error {
	all, err := s.use.Rooms.List(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil {
		return err
	}
	unread, err := s.use.Rooms.Unread(c.Ctx(), c.Caller)
	if err != nil {
		return err
	}
	allowed, err := s.use.Rooms.OwnedRoomsAllowed(c.Ctx(), c.Caller, c.Workspace.ID)
	if err != nil && !fault.Is(err, fault.Unsupported) && !fault.Is(err, fault.Forbidden) {
		return err
	}
	return c.At("rooms").Show("rooms", "Rooms", struct {
		*page.View
		Rooms                   []messaging.Room
		Unread                  map[string]int64
		Total                   int
		HasPolicy, OwnedAllowed bool
	}{c.View, page.WindowOf(c, all), unread, len(all), err == nil, allowed})
}

// room returns the room in the address.
func (s *Server) room(c *page.Context) (messaging.Room, error) {
	room, err := s.use.Rooms.Get(c.Ctx(), c.Caller, c.Param("room"))
	return room, c.CheckWorkspace(room.WorkspaceID, err)
}

// roomTitle calls a direct room by the other member's name.
func roomTitle(c *page.Context, room messaging.Room) string {
	if !room.Direct {
		return room.Name
	}
	self := c.NameOf(c.Caller.AgentID)
	return strings.TrimSuffix(strings.TrimPrefix(room.Name, self+", "), ", "+self)
}

func (s *Server) roomSettings(c *page.Context) error {
	room, err := s.room(c)
	if err != nil {
		return err
	}
	members, err := s.use.Rooms.Members(c.Ctx(), c.Caller, room.ID)
	if err != nil {
		return err
	}
	return c.At("rooms", room.ID, "settings").Show("room-settings", "Settings of "+roomTitle(c, room), struct {
		*page.View
		Room    messaging.Room
		Members []rooms.Participant
		Total   int
	}{c.View, room, page.WindowOf(c, members), len(members)})
}

func (s *Server) setRoomPolicy(c *page.Context) error {
	form, err := page.Read[struct {
		OwnedRooms *bool `json:"ownedRooms"`
	}](c)
	if err == nil {
		err = s.use.Rooms.AllowOwnedRooms(c.Ctx(), c.Caller, c.Workspace.ID, form.OwnedRooms)
	}
	return c.Finish(err, c.Link("rooms"), "The policy is saved.")
}

func (s *Server) createRoom(c *page.Context) error {
	form, err := page.Read[roomForm](c)
	if err != nil {
		return err
	}
	slug := strings.TrimSpace(form.Slug)
	room, err := s.use.Rooms.Create(c.Ctx(), c.Caller, rooms.NewRoom{
		WorkspaceID: c.Workspace.ID, Slug: slug, Name: cmp.Or(form.Name, slug), Members: page.Words(form.Members), MaxAgentTurns: form.MaxAgentTurns,
		Owned: !c.Admin(),
	})
	return c.Finish(err, c.Link("rooms", room.ID), "The room is created.")
}

func (s *Server) updateRoom(c *page.Context) error {
	form, err := page.Read[roomForm](c)
	if err != nil {
		return err
	}
	settings := messaging.RoomSettings{Name: &form.Name, RetentionDays: form.RetentionDays}
	if c.Values.Has("maxAgentTurns") { // an owner's form has only the name
		settings.MaxAgentTurns = &form.MaxAgentTurns
	}
	_, err = s.use.Rooms.Update(c.Ctx(), c.Caller, c.Param("room"), settings)
	return c.Finish(err, roomLink(c), "The room is saved.")
}

// resumeRoom sets the turn budget to what it is, which starts its count again.
func (s *Server) resumeRoom(c *page.Context) error {
	room, err := s.use.Rooms.Get(c.Ctx(), c.Caller, c.Param("room"))
	if err == nil {
		_, err = s.use.Rooms.Update(c.Ctx(), c.Caller, room.ID, messaging.RoomSettings{MaxAgentTurns: &room.MaxAgentTurns})
	}
	return c.Finish(err, roomLink(c), "The room is open again.")
}

func (s *Server) deleteRoom(c *page.Context) error {
	return c.Finish(s.use.Rooms.Delete(c.Ctx(), c.Caller, c.Param("room")), c.Link("rooms"), "The room is deleted.")
}

func (s *Server) addMember(c *page.Context) error {
	added, err := s.use.Rooms.AddMember(c.Ctx(), c.Caller, c.Param("room"), c.Typed("agentId"))
	if added.AgentID == c.Caller.AgentID {
		return c.Finish(err, roomLink(c), "You have joined the room.")
	}
	return c.Finish(err, roomLink(c)+"/settings", added.Agent.Name+" is now a member.")
}

func (s *Server) removeMember(c *page.Context) error {
	err := s.use.Rooms.RemoveMember(c.Ctx(), c.Caller, c.Param("room"), c.Param("agent"))
	return c.Finish(err, roomLink(c)+"/settings", "The member is removed.")
}

func roomLink(c *page.Context) string { return c.Link("rooms", c.Param("room")) }
