package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/domain/identity"
)

type roomPolicyJSON struct {
	OwnedRooms *bool `json:"ownedRooms"`
}

func (s *Server) getRoomPolicy(c echo.Context, caller identity.Principal) error {
	allowed, err := s.use.Rooms.OwnedRoomsAllowed(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, roomPolicyJSON{OwnedRooms: &allowed})
}

func (s *Server) setRoomPolicy(c echo.Context, caller identity.Principal) error {
	policy, err := route.Body[roomPolicyJSON](c)
	if err != nil {
		return err
	}
	if err := s.use.Rooms.AllowOwnedRooms(c.Request().Context(), caller, route.Param(c, "id"), policy.OwnedRooms); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, policy)
}
