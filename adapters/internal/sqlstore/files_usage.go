package sqlstore

import (
	"context"
	"maps"
	"slices"

	"github.com/agenthub-go/agenthub/domain/file"
)

// A workspace's counter is also the lock on its files. Its name sorts before an uploader's, so it is always taken first.
func workspaceBytesCounter(workspaceID string) string { return "file bytes " + workspaceID }
func unattachedBytesCounter(agentID string) string    { return "unattached bytes " + agentID }

// usageChange is what to add to each counter.
type usageChange map[string]int64

// add counts a file in, or with a negative sign out.
func (u usageChange) add(f file.File, sign int64) {
	if f.State != file.Deleted {
		u[workspaceBytesCounter(f.WorkspaceID)] += sign * f.Size
	}
	if f.State == file.Uploading || f.State == file.Unattached {
		u[unattachedBytesCounter(f.UploaderID)] += sign * f.Size
	}
}

func (s files) changeUsage(ctx context.Context, change usageChange) error {
	for _, counter := range slices.Sorted(maps.Keys(change)) {
		if _, err := s.addToCounter(ctx, counter, change[counter]); err != nil {
			return err
		}
	}
	return nil
}

// lock locks the files' workspaces, and returns the files as they are then.
func (s files) lock(ctx context.Context, ids []string) ([]file.File, error) {
	if !s.inTx(ctx) {
		return nil, errNoTransaction
	}
	found, err := s.Find(ctx, ids)
	if err != nil {
		return nil, err
	}
	locks := usageChange{}
	for _, f := range found {
		locks[workspaceBytesCounter(f.WorkspaceID)] = 0
	}
	if err := s.changeUsage(ctx, locks); err != nil {
		return nil, err
	}
	return s.Find(ctx, ids)
}

func (s files) Usage(ctx context.Context, workspaceID, uploaderID string) (usage file.Usage, err error) {
	if usage.Workspace, err = s.counter(ctx, workspaceBytesCounter(workspaceID)); err == nil {
		usage.Unattached, err = s.counter(ctx, unattachedBytesCounter(uploaderID))
	}
	return usage, err
}

func (s files) Quota(ctx context.Context, workspaceID string) (*int64, error) {
	var bytes int64
	if err := s.scan(ctx, s.db(ctx).NewRaw("SELECT bytes FROM workspace_quotas WHERE workspace_id = ?", workspaceID), &bytes); err != nil {
		return nil, orMissing(err, nil)
	}
	return &bytes, nil
}

func (s files) SetQuota(ctx context.Context, workspaceID string, bytes *int64) error {
	if bytes == nil {
		return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM workspace_quotas WHERE workspace_id = ?", workspaceID))
	}
	return s.exec(ctx, s.db(ctx).NewRaw(`
		INSERT INTO workspace_quotas (workspace_id, bytes) VALUES (?, ?)
		ON CONFLICT (workspace_id) DO UPDATE SET bytes = excluded.bytes`, workspaceID, *bytes))
}
