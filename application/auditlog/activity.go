package auditlog

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Hour is how often something happened in one hour.
type Hour struct {
	Start  time.Time
	Events int
}

// LastDay counts an action in a workspace for each of 24 hours, ending with the present one. It needs admin:read.
func (s *Service) LastDay(ctx context.Context, caller identity.Principal, workspaceID string, action audit.Action) ([]Hour, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AdminRead)
	if err != nil {
		return nil, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return nil, err
	}
	hours := make([]Hour, 24)
	present := time.Now().Truncate(time.Hour)
	for i := range hours {
		start := present.Add(time.Duration(i+1-len(hours)) * time.Hour)
		filter := ports.AuditFilter{WorkspaceID: home.ID, Action: action, From: start, To: start.Add(time.Hour - time.Millisecond)}
		_, events, err := s.store.Audit.List(ctx, filter, ports.Page{Limit: 1})
		if err != nil {
			return nil, err
		}
		hours[i] = Hour{Start: start, Events: events}
	}
	return hours, nil
}
