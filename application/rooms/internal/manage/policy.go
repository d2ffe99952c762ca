package manage

import (
	"context"
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// OwnedRoomsAllowed reports whether a workspace's agents may create rooms of their own. It needs admin:read.
func (s *Service) OwnedRoomsAllowed(ctx context.Context, caller identity.Principal, workspaceID string) (bool, error) {
	workspaceID, err := s.policyWorkspace(ctx, caller, identity.AdminRead, workspaceID)
	if err != nil {
		return false, err
	}
	return s.store.OwnedRooms.Allowed(ctx, workspaceID)
}

// AllowOwnedRooms turns the creation of owned rooms on or off. Those that exist stay as they are. It needs admin:write.
func (s *Service) AllowOwnedRooms(ctx context.Context, caller identity.Principal, workspaceID string, allowed *bool) error {
	workspaceID, err := s.policyWorkspace(ctx, caller, identity.AdminWrite, workspaceID)
	if err != nil {
		return err
	}
	if allowed == nil {
		return fault.Field("ownedRooms", "is required")
	}
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, workspaceID); err != nil {
			return err
		}
		change.Audit(caller, audit.Entry{
			Action: audit.RoomPolicyChanged, WorkspaceID: workspaceID, Metadata: audit.Metadata{"ownedRooms": strconv.FormatBool(*allowed)},
		})
		return s.store.OwnedRooms.SetAllowed(ctx, workspaceID, *allowed)
	})
}

func (s *Service) policyWorkspace(ctx context.Context, caller identity.Principal, scope identity.Scopes, workspaceID string) (string, error) {
	caller, err := s.authority.Require(ctx, caller, scope)
	if err != nil {
		return "", err
	}
	target, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err == nil && s.store.OwnedRooms == nil {
		err = errNoOwnedRooms
	}
	return target.ID, err
}
