package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

func (s *Server) directoryRoutes() {
	s.echo.GET("/api/v1/directory", s.bearer(s.directory))
	s.echo.PUT("/api/v1/me/activity", s.bearer(s.setActivity))
}

func (s *Server) directory(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[wire.InWorkspace](c)
	if err != nil {
		return err
	}
	peers, err := s.use.Rooms.Directory(c.Request().Context(), caller, query.WorkspaceID)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.List(peers, newDirectoryEntryJSON))
}

func (s *Server) setActivity(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[struct {
		State  messaging.ActivityState `json:"state"`
		Note   string                  `json:"note"`
		RoomID string                  `json:"roomId"`
	}](c)
	if err != nil {
		return err
	}
	activity, err := s.use.Rooms.SetActivity(c.Request().Context(), caller, messaging.Activity{State: body.State, Note: body.Note, RoomID: body.RoomID})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newActivityJSON(activity))
}

type directoryEntryJSON struct {
	ID           string        `json:"id"`
	Name         string        `json:"name"`
	DisplayName  string        `json:"displayName"`
	Role         identity.Role `json:"role"`
	Kind         identity.Kind `json:"kind"`
	Capabilities []string      `json:"capabilities"`
	Online       bool          `json:"online"`
	LastSeenAt   *string       `json:"lastSeenAt"`
	Activity     *activityJSON `json:"activity"`
}

func newDirectoryEntryJSON(p rooms.Peer) directoryEntryJSON {
	return directoryEntryJSON{
		ID: p.ID, Name: p.Name, DisplayName: p.DisplayName, Role: p.Role, Kind: p.Kind(), Capabilities: wire.Texts(p.Capabilities),
		Online: p.Online, LastSeenAt: wire.Time(p.LastSeenAt), Activity: newActivityJSON(p.Activity),
	}
}

type activityJSON struct {
	State     messaging.ActivityState `json:"state"`
	Note      *string                 `json:"note"`
	RoomID    *string                 `json:"roomId"`
	ExpiresAt string                  `json:"expiresAt"`
}

func newActivityJSON(a messaging.Activity) *activityJSON {
	if a.State == "" {
		return nil
	}
	return &activityJSON{State: a.State, Note: wire.Text(a.Note), RoomID: wire.Text(a.RoomID), ExpiresAt: stamp.Format(a.ExpiresAt)}
}
