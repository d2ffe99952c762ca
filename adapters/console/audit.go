package console

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/domain/audit"
)

type auditPage struct {
	*visit
	Events []audit.Event
	Total  int
}

// ActionField is a menu of every action.
func (p auditPage) ActionField() field {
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

func (s *Server) auditLog(v *visit) error {
	filter, err := read[struct {
		Agent   string         `json:"agentId"`
		Action  string         `json:"action"`
		Outcome audit.Outcome  `json:"outcome"`
		From    input.DayStart `json:"fromDate"`
		To      input.DayEnd   `json:"toDate"`
	}](v)
	page := auditPage{visit: v}
	if err == nil {
		page.Events, page.Total, err = s.use.Audit.List(v.ctx(), v.Caller, auditlog.Query{
			WorkspaceID: v.Workspace.ID, Agent: filter.Agent, Action: filter.Action, Outcome: filter.Outcome, From: filter.From.Time, To: filter.To.Time,
		}, v.window())
	}
	if err := v.excuse(err); err != nil {
		return err
	}
	return v.at("audit").show("audit", "Audit log", page)
}
