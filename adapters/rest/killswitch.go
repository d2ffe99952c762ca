package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

func (s *Server) killSwitchRoutes() {
	const ofWorkspace, ofHub = "/api/v1/workspaces/:id/agent/kill-switch", "/api/v1/agent/kill-switch"
	s.echo.GET(ofWorkspace, s.showSwitch(func(c echo.Context, caller identity.Principal) (workspace.KillSwitch, error) {
		return s.use.Workspaces.KillSwitch(c.Request().Context(), caller, route.Param(c, "id"))
	}))
	s.echo.POST(ofWorkspace, s.showSwitch(func(c echo.Context, caller identity.Principal) (workspace.KillSwitch, error) {
		body, err := route.Body[switchSetting](c)
		if err != nil {
			return workspace.KillSwitch{}, err
		}
		return s.use.Workspaces.SetKillSwitch(c.Request().Context(), caller, route.Param(c, "id"), body.Enabled)
	}))
	s.echo.GET(ofHub, s.showSwitch(func(c echo.Context, caller identity.Principal) (workspace.KillSwitch, error) {
		return s.use.Workspaces.HubKillSwitch(c.Request().Context(), caller)
	}))
	s.echo.POST(ofHub, s.showSwitch(func(c echo.Context, caller identity.Principal) (workspace.KillSwitch, error) {
		body, err := route.Body[switchSetting](c)
		if err != nil {
			return workspace.KillSwitch{}, err
		}
		return s.use.Workspaces.SetHubKillSwitch(c.Request().Context(), caller, body.Enabled)
	}))
}

type switchSetting struct {
	Enabled *bool `json:"enabled"`
}

type killSwitchJSON struct {
	Enabled     bool    `json:"enabled"`
	WorkspaceID *string `json:"workspaceId"`
	ByOperator  bool    `json:"byOperator"`
	UpdatedBy   *string `json:"updatedBy"`
	UpdatedAt   *string `json:"updatedAt"`
}

func (s *Server) showSwitch(act func(echo.Context, identity.Principal) (workspace.KillSwitch, error)) echo.HandlerFunc {
	return s.bearer(func(c echo.Context, caller identity.Principal) error {
		k, err := act(c, caller)
		if err != nil {
			return err
		}
		return c.JSON(http.StatusOK, killSwitchJSON{
			Enabled: !k.Stopped, WorkspaceID: wire.Text(k.WorkspaceID), ByOperator: k.ByOperator,
			UpdatedBy: wire.Text(k.ChangedBy), UpdatedAt: wire.Time(k.ChangedAt),
		})
	})
}
