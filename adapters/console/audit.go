package console

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/domain/audit"
)

type auditPage struct {
	*page.View
	Events []audit.Event
	Total  int
}

// ActionField is a menu of every action.
func (p auditPage) ActionField() page.Field {
	f := p.Field("action", "Action", "").Or("", "Any")
	for _, action := range audit.Actions() {
		f = f.Or(string(action), string(action))
	}
	return f
}

// Metadata decodes an event's.
func (auditPage) Metadata(e audit.Event) (metadata audit.Metadata, err error) {
	err = json.Unmarshal([]byte(e.Metadata), &metadata)
	return metadata, err
}

func (s *Server) auditLog(c *page.Context) error {
	filter, err := page.Read[struct {
		Agent   string         `json:"agentId"`
		Action  string         `json:"action"`
		Outcome audit.Outcome  `json:"outcome"`
		From    input.DayStart `json:"fromDate"`
		To      input.DayEnd   `json:"toDate"`
	}](c)
	data := auditPage{View: c.View}
	if err == nil {
		data.Events, data.Total, err = s.use.Audit.List(c.Ctx(), c.Caller, auditlog.Query{
			WorkspaceID: c.Workspace.ID, Agent: filter.Agent, Action: filter.Action, Outcome: filter.Outcome, From: filter.From.Time, To: filter.To.Time,
		}, c.Window())
	}
	if err := c.KeepInputError(err); err != nil {
		return err
	}
	return c.At("audit").Show("audit", "Audit log", data)
}
