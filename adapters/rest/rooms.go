package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// roomPaths are the two places where every room route answers.
var roomPaths = []string{"/rooms", "/api/v1/rooms"}

func (s *Server) roomRoutes() {
	for _, base := range roomPaths {
		s.echo.POST(base, s.bearer(s.createRoom))
		s.echo.GET(base, s.bearer(s.listRooms))
		s.echo.GET(base+"/:id", s.bearer(s.getRoom))
		s.echo.PATCH(base+"/:id", s.bearer(s.updateRoom))
		s.echo.DELETE(base+"/:id", s.bearer(s.deleteRoom))
		s.echo.GET(base+"/:id/members", s.bearer(s.listMembers))
		s.echo.POST(base+"/:id/members", s.bearer(s.addMember))
		s.echo.DELETE(base+"/:id/members/:agentId", s.bearer(s.removeMember))
	}
	s.echo.POST("/api/v1/direct", s.bearer(s.directRoom))
	s.echo.GET("/api/v1/workspaces/:id/room-policy", s.bearer(s.getRoomPolicy))
	s.echo.PUT("/api/v1/workspaces/:id/room-policy", s.bearer(s.setRoomPolicy))
}

func (s *Server) createRoom(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		wire.InWorkspace
		Slug          string   `json:"slug"`
		Name          string   `json:"name"`
		MaxAgentTurns int      `json:"maxAgentTurns"`
		Members       []string `json:"members"`
		Owned         bool     `json:"owned"`
		RetentionDays float64  `json:"retentionDays"`
	}](c)
	if err != nil {
		return err
	}
	room, err := s.use.Rooms.Create(c.Request().Context(), caller, rooms.NewRoom{
		WorkspaceID: body.WorkspaceID, Slug: body.Slug, Name: body.Name, MaxAgentTurns: body.MaxAgentTurns, Members: body.Members,
		Owned: body.Owned, RetentionDays: body.RetentionDays,
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, wire.NewRoom(room))
}

func (s *Server) listRooms(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[wire.InWorkspace](c)
	if err != nil {
		return err
	}
	list, err := s.use.Rooms.List(c.Request().Context(), caller, query.WorkspaceID)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(list, wire.NewRoom))
}

func (s *Server) getRoom(c echo.Context, caller identity.Principal) error {
	room, err := s.use.Rooms.Get(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewRoom(room))
}

func (s *Server) updateRoom(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		Name          *string                 `json:"name"`
		MaxAgentTurns input.Nullable[int]     `json:"maxAgentTurns"`
		RetentionDays input.Nullable[float64] `json:"retentionDays"`
	}](c)
	if err != nil {
		return err
	}
	settings := messaging.RoomSettings{Name: body.Name}
	if body.RetentionDays.Set {
		settings.RetentionDays = new(wire.Value(body.RetentionDays.Value))
	}
	if body.MaxAgentTurns.Set {
		settings.MaxAgentTurns = new(wire.Value(body.MaxAgentTurns.Value))
	}
	room, err := s.use.Rooms.Update(c.Request().Context(), caller, route.Param(c, "id"), settings)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewRoom(room))
}

func (s *Server) deleteRoom(c echo.Context, caller identity.Principal) error {
	if err := s.use.Rooms.Delete(c.Request().Context(), caller, route.Param(c, "id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func (s *Server) listMembers(c echo.Context, caller identity.Principal) error {
	members, err := s.use.Rooms.Members(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(members, wire.NewMember))
}

func (s *Server) addMember(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[agentChoiceJSON](c)
	if err != nil {
		return err
	}
	member, err := s.use.Rooms.AddMember(c.Request().Context(), caller, route.Param(c, "id"), body.AgentID)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, wire.NewMember(member))
}

func (s *Server) removeMember(c echo.Context, caller identity.Principal) error {
	if err := s.use.Rooms.RemoveMember(c.Request().Context(), caller, route.Param(c, "id"), route.Param(c, "agentId")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func (s *Server) directRoom(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[agentChoiceJSON](c)
	if err != nil {
		return err
	}
	room, err := s.use.Rooms.Direct(c.Request().Context(), caller, body.AgentID)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewRoom(room))
}

type agentChoiceJSON struct {
	AgentID string `json:"agentId"`
}
