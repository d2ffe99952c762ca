package rest

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const auditPageSize = 50

func (s *Server) auditRoutes() {
	s.echo.GET("/api/v1/audit", s.bearer(s.listAuditEvents))
	s.echo.GET("/api/v1/audit/:eventId", s.bearer(s.getAuditEvent))
}

func (s *Server) listAuditEvents(c echo.Context, caller identity.Principal) error {
	query, err := route.Query[struct {
		wire.InWorkspace
		Page     *int           `json:"page"  validate:"omitnil,min=1,max=10000000"`
		Limit    *int           `json:"limit" validate:"omitnil,min=1,max=200"`
		AgentID  string         `json:"agentId"`
		Action   string         `json:"action"`
		Outcome  audit.Outcome  `json:"outcome"`
		FromDate input.DayStart `json:"fromDate"`
		ToDate   input.DayEnd   `json:"toDate"`
	}](c)
	if err != nil {
		return err
	}
	page := wire.Paging{Page: query.Page, Limit: query.Limit}.Window(auditPageSize)
	events, total, err := s.use.Audit.List(c.Request().Context(), caller, auditlog.Query{
		WorkspaceID: query.WorkspaceID, Agent: query.AgentID, Action: query.Action, Outcome: query.Outcome,
		From: query.FromDate.Time, To: query.ToDate.Time,
	}, page)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewPaged(wire.List(events, wire.NewAuditEvent), total, page))
}

func (s *Server) getAuditEvent(c echo.Context, caller identity.Principal) error {
	event, err := s.use.Audit.Get(c.Request().Context(), caller, route.Param(c, "eventId"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, wire.NewAuditEvent(event))
}
