package auditlog

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Query selects audit events. An empty part matches any.
type Query struct {
	// WorkspaceID defaults to that of Agent, or else the caller's. It may be a deleted one.
	WorkspaceID string
	// Agent is the id or name of whom the events are about.
	Agent string
	// Action is either name of an action.
	Action   string
	Outcome  audit.Outcome
	From, To time.Time
}

// List returns a page of events, newest first, and how many match. It needs
// audit:read; without the admin role it shows only the events about the caller.
func (s *Service) List(ctx context.Context, caller identity.Principal, query Query, page ports.Page) ([]audit.Event, int, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AuditRead)
	if err != nil {
		return nil, 0, err
	}
	filter, err := s.filter(query)
	if err != nil {
		return nil, 0, err
	}
	if filter.WorkspaceID, filter.AgentID, err = s.subject(ctx, caller, query); err != nil {
		return nil, 0, err
	}
	if !caller.IsAdmin() {
		if filter.AgentID = cmp.Or(filter.AgentID, caller.AgentID); filter.AgentID != caller.AgentID {
			return []audit.Event{}, 0, nil
		}
	}
	return s.store.Audit.List(ctx, filter, page)
}

func (s *Service) filter(query Query) (ports.AuditFilter, error) {
	action, known := audit.ParseAction(query.Action)
	problems := fault.Fields{}
	problems.Check(known || query.Action == "", "action", "must be an action such as agent.created or token.issued")
	problems.Check(query.Outcome == "" || query.Outcome == audit.Success || query.Outcome == audit.Failure, "outcome", "must be one of: success, failure")
	problems.Check(query.To.IsZero() || !query.From.After(query.To), "fromDate", "must not be after toDate")
	if err := problems.Err(); err != nil {
		return ports.AuditFilter{}, err
	}
	oldest := s.oldestKept()
	// The window's whole first day may be asked for, since a bare date means its midnight.
	firstDay := oldest.Truncate(24 * time.Hour)
	field, earliest := "fromDate", query.From
	if earliest.IsZero() {
		field, earliest = "toDate", query.To
	}
	if !earliest.IsZero() && earliest.Before(firstDay) {
		failure := audit.ErrOutsideRetention.Saying("%s is before %s, and older events are not kept", field, stamp.Format(oldest))
		failure.Details = map[string]string{field: "is outside the retention window"}
		return ports.AuditFilter{}, failure
	}
	filter := ports.AuditFilter{Action: action, Outcome: query.Outcome, From: oldest, To: query.To}
	if query.From.After(oldest) {
		filter.From = query.From
	}
	return filter, nil
}

// subject resolves whose events are asked for. An id that the caller cannot see matches nothing, like one that does not exist.
func (s *Service) subject(ctx context.Context, caller identity.Principal, query Query) (workspaceID, agentID string, err error) {
	workspaceID, agentID = stamp.Canonical(query.WorkspaceID), identity.AgentRef(query.Agent)
	if workspaceID != "" {
		if !caller.Sees(workspaceID) {
			return "", "", workspace.ErrNotFound
		}
		if _, err := s.store.Workspaces.Get(ctx, workspaceID); err != nil {
			return "", "", err
		}
	}
	if agentID == "" {
		return cmp.Or(workspaceID, caller.WorkspaceID), "", nil
	}
	viewer := caller
	if !stamp.IsID(agentID) { // a name means something only within one workspace
		viewer.WorkspaceID = cmp.Or(workspaceID, caller.WorkspaceID)
	}
	agent, err := s.authority.Agent(ctx, viewer, agentID)
	switch {
	case !errors.Is(err, identity.ErrAgentNotFound):
		return cmp.Or(workspaceID, agent.WorkspaceID), agent.ID, err
	case stamp.IsID(agentID):
		return cmp.Or(workspaceID, caller.WorkspaceID), agentID, nil
	default:
		return "", "", fault.Field("agentId", "must be an agent's id or name")
	}
}

// Get returns one event. It needs what List needs.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id string) (audit.Event, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AuditRead)
	if err != nil {
		return audit.Event{}, err
	}
	e, err := s.store.Audit.Get(ctx, stamp.Canonical(id))
	if err != nil {
		return audit.Event{}, err
	}
	if !caller.Sees(e.WorkspaceID) || !caller.IsAdmin() && e.AgentID != caller.AgentID || e.At.Before(s.oldestKept()) {
		return audit.Event{}, audit.ErrEventNotFound
	}
	return e, nil
}
