package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

const defaultPageSize = 20

func (s *Server) agentRoutes() {
	s.echo.GET("/api/v1/me", s.bearer(s.me))
	s.echo.POST("/api/v1/agents", s.bearer(s.registerAgent))
	s.echo.GET("/api/v1/agents", s.bearer(s.listAgents))
	s.echo.GET("/api/v1/agents/:id", s.bearer(s.getAgent))
	s.echo.PATCH("/api/v1/agents/:id", s.bearer(s.updateAgent))
	s.echo.DELETE("/api/v1/agents/:id", s.bearer(s.decommissionAgent))
}

func (s *Server) me(c echo.Context, caller identity.Principal) error {
	agent, scopes, err := s.use.Agents.Me(c.Request().Context(), caller)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, struct {
		agentJSON
		Scopes []string `json:"scopes"`
	}{newAgentJSON(agent), scopes.Names()})
}

func (s *Server) registerAgent(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[registrationJSON](c)
	if err != nil {
		return err
	}
	agent, err := s.use.Agents.Register(c.Request().Context(), caller, body.WorkspaceID, body.registration())
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, newAgentJSON(agent))
}

// listAgents answers OAuth clients, and anyone who pages or filters, with a page. Others expect a bare array of all.
func (s *Server) listAgents(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		wire.InWorkspace
		wire.Paging
		Owner     string          `json:"owner"`
		AgentType string          `json:"agentType"`
		Status    identity.Status `json:"status"`
	}](c)
	if err != nil {
		return err
	}
	filter := ports.AgentFilter{Owner: query.Owner, Type: query.AgentType, Status: query.Status}
	var page ports.Page
	if caller.Via == identity.ViaAccessToken || query.Paging != (wire.Paging{}) || filter != (ports.AgentFilter{}) {
		page = query.Window(defaultPageSize)
	}
	filter.WorkspaceID = query.WorkspaceID
	agents, total, err := s.use.Agents.List(c.Request().Context(), caller, filter, page)
	if err != nil {
		return err
	}
	if page.Limit == 0 {
		return c.JSON(http.StatusOK, wire.List(agents, newAgentJSON))
	}
	return c.JSON(http.StatusOK, wire.NewPaged(wire.List(agents, newAgentJSON), total, page))
}

func (s *Server) getAgent(c echo.Context, caller identity.Principal) error {
	agent, err := s.use.Agents.Get(c.Request().Context(), caller, route.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newAgentJSON(agent))
}

func (s *Server) updateAgent(c echo.Context, caller identity.Principal) error {
	body, err := route.Body[agentUpdateJSON](c)
	if err != nil {
		return err
	}
	update, err := body.update()
	if err != nil {
		return err
	}
	agent, err := s.use.Agents.Update(c.Request().Context(), caller, route.Param(c, "id"), update)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newAgentJSON(agent))
}

func (s *Server) decommissionAgent(c echo.Context, caller identity.Principal) error {
	if err := s.use.Agents.Decommission(c.Request().Context(), caller, route.Param(c, "id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
