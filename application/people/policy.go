package people

import (
	"context"
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// RequiresPerson reports whether only a person in the console may approve the workspace's proposals. It needs admin:read.
func (s *Service) RequiresPerson(ctx context.Context, caller identity.Principal, workspaceID string) (bool, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AdminRead)
	if err != nil {
		return false, err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return false, err
	}
	return s.store.People.RequiresPerson(ctx, home.ID)
}

// SetRequiresPerson changes what RequiresPerson reports. It needs admin:write.
func (s *Service) SetRequiresPerson(ctx context.Context, caller identity.Principal, workspaceID string, required *bool) error {
	caller, err := s.authority.Require(ctx, caller, identity.AdminWrite)
	if err != nil {
		return err
	}
	home, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return err
	}
	if required == nil {
		return fault.Field("requirePerson", "is required")
	}
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		change.Audit(caller, audit.Entry{
			Action: audit.ApprovalPolicyChanged, WorkspaceID: home.ID, Metadata: audit.Metadata{"requirePerson": strconv.FormatBool(*required)},
		})
		return s.store.People.SetRequiresPerson(ctx, home.ID, *required)
	})
}
