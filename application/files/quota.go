package files

import (
	"context"
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// Storage is how many bytes of files a workspace has, and may have.
type Storage struct {
	Used int64
	// Quota is nil if there is no limit.
	Quota *int64
}

// Storage reports on a workspace. It needs admin:read.
func (s *Service) Storage(ctx context.Context, caller identity.Principal, workspaceID string) (Storage, error) {
	caller, err := s.require(ctx, caller, identity.AdminRead)
	if err != nil {
		return Storage{}, err
	}
	w, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return Storage{}, err
	}
	return s.storage(ctx, w.ID)
}

// SetQuota limits a workspace's files to a number of bytes, or with nil to the hub's default.
// It deletes nothing. Only an operator may, with admin:write.
func (s *Service) SetQuota(ctx context.Context, caller identity.Principal, workspaceID string, bytes *int64) (Storage, error) {
	caller, err := s.require(ctx, caller, identity.AdminWrite)
	if err != nil {
		return Storage{}, err
	}
	w, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return Storage{}, err
	}
	workspaceID = w.ID
	if !caller.IsOperator() {
		return Storage{}, identity.ErrForbidden.Saying("Only an admin of the workspace %s sets quotas", workspace.DefaultID)
	}
	recorded := "default"
	if bytes != nil {
		if *bytes < 0 {
			return Storage{}, fault.Field("quotaBytes", "must not be negative")
		}
		recorded = strconv.FormatInt(*bytes, 10)
	}
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		change.Audit(caller, audit.Entry{Action: audit.QuotaChanged, WorkspaceID: workspaceID, Metadata: audit.Metadata{"quotaBytes": recorded}})
		return s.store.Files.SetQuota(ctx, workspaceID, bytes)
	})
	if err != nil {
		return Storage{}, err
	}
	return s.storage(ctx, workspaceID)
}

func (s *Service) storage(ctx context.Context, workspaceID string) (Storage, error) {
	usage, err := s.store.Files.Usage(ctx, workspaceID, "")
	if err != nil {
		return Storage{}, err
	}
	quota, err := s.quota(ctx, workspaceID)
	return Storage{Used: usage.Workspace, Quota: quota}, err
}

func (s *Service) quota(ctx context.Context, workspaceID string) (*int64, error) {
	quota, err := s.store.Files.Quota(ctx, workspaceID)
	if quota == nil && s.settings.Quota > 0 {
		quota = new(s.settings.Quota)
	}
	return quota, err
}

// reserve stores an upload's record with write, unless the space that it takes is past a limit.
func (s *Service) reserve(ctx context.Context, f file.File, write func(context.Context, file.File) error) error {
	return s.store.InTx(ctx, func(ctx context.Context) error {
		if err := write(ctx, f); err != nil {
			return err
		}
		return s.checkUsage(ctx, f)
	})
}

// checkUsage follows the write that counts the file in. That holds the workspace's lock, so racing uploads cannot both pass.
func (s *Service) checkUsage(ctx context.Context, f file.File) error {
	usage, err := s.store.Files.Usage(ctx, f.WorkspaceID, f.UploaderID)
	if err != nil {
		return err
	}
	quota, err := s.quota(ctx, f.WorkspaceID)
	switch {
	case err != nil:
		return err
	case quota != nil && usage.Workspace > *quota:
		return file.ErrQuotaExceeded.Saying("The workspace may store %d bytes of files and has %d; delete some, or ask an operator for more",
			*quota, usage.Workspace-f.Size)
	case usage.Unattached > s.settings.MaxUnattached:
		return file.ErrQuotaExceeded.Saying("An agent may have %d bytes of files that are not attached, and you have %d; attach or delete some",
			s.settings.MaxUnattached, usage.Unattached-f.Size)
	default:
		return nil
	}
}
