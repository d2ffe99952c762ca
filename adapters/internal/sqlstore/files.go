package sqlstore

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/file"
)

type fileRow struct {
	bun.BaseModel `bun:"table:files,alias:f"`

	ID           string `bun:",pk"`
	WorkspaceID  string
	UploaderID   string
	DelegationID string `bun:",nullzero"`
	Name         string
	ContentType  string
	Size         int64
	SHA256       string `bun:"sha256"`
	State        file.State
	Location     file.Location
	CreatedAt    millis
	ExpiresAt    millis
}

func newFileRow(f file.File) fileRow {
	return fileRow{
		ID: f.ID, WorkspaceID: f.WorkspaceID, UploaderID: f.UploaderID, Name: f.Name, ContentType: f.ContentType, Size: f.Size,
		SHA256: f.SHA256, State: f.State, Location: f.Location, CreatedAt: toMillis(f.CreatedAt), ExpiresAt: toMillis(f.ExpiresAt),
		DelegationID: f.DelegationID,
	}
}

func (r fileRow) file() file.File {
	return file.File{
		ID: r.ID, WorkspaceID: r.WorkspaceID, UploaderID: r.UploaderID, Name: r.Name, ContentType: r.ContentType, Size: r.Size,
		SHA256: r.SHA256, State: r.State, Location: r.Location, CreatedAt: r.CreatedAt.time(), ExpiresAt: r.ExpiresAt.time(),
		DelegationID: r.DelegationID,
	}
}

type files struct{ *Store }

func (s files) Create(ctx context.Context, f file.File) error {
	usage := usageChange{}
	usage.add(f, +1)
	if err := s.changeUsage(ctx, usage); err != nil {
		return err
	}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(new(newFileRow(f))).Returning("NULL"))
}

func (s files) Update(ctx context.Context, f file.File) error {
	stored, err := s.lock(ctx, []string{f.ID})
	if err != nil {
		return err
	}
	if len(stored) == 0 || stored[0].State != file.Uploading {
		return file.ErrNotFound
	}
	usage := usageChange{}
	usage.add(stored[0], -1)
	usage.add(f, +1)
	if err := s.changeUsage(ctx, usage); err != nil {
		return err
	}
	return s.exec(ctx, s.db(ctx).NewUpdate().Model(new(newFileRow(f))).Column("content_type", "size", "sha256", "state", "expires_at").WherePK())
}

func (s files) Find(ctx context.Context, ids []string) ([]file.File, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	var rows []fileRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("id IN (?)", bun.List(ids)))
	return convert(rows, fileRow.file), err
}

func (s files) OfWorkspace(ctx context.Context, workspaceID string, limit int) ([]file.File, error) {
	var rows []fileRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("workspace_id = ? AND state <> 'deleted'", workspaceID).Limit(int64(limit)))
	return convert(rows, fileRow.file), err
}

func (s files) Expired(ctx context.Context, location file.Location, now time.Time, limit int) ([]file.File, error) {
	var rows []fileRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).
		Where("location = ? AND expires_at <= ?", location, toMillis(now)).Order("expires_at").Limit(int64(limit)))
	return convert(rows, fileRow.file), err
}

func (s files) Delete(ctx context.Context, ids []string) error {
	locked, err := s.lock(ctx, ids)
	if err != nil {
		return err
	}
	return s.deleteLocked(ctx, locked)
}

func (s files) DeleteExpired(ctx context.Context, ids []string, now time.Time) ([]string, error) {
	locked, err := s.lock(ctx, ids)
	if err != nil {
		return nil, err
	}
	var expired []file.File
	for _, f := range locked {
		if !f.ExpiresAt.IsZero() && !f.ExpiresAt.After(now) {
			expired = append(expired, f)
		}
	}
	return file.IDs(expired), s.deleteLocked(ctx, expired)
}

func (s files) deleteLocked(ctx context.Context, locked []file.File) error {
	if len(locked) == 0 {
		return nil
	}
	usage, ids := usageChange{}, bun.List(file.IDs(locked))
	for _, f := range locked {
		usage.add(f, -1)
	}
	if err := s.changeUsage(ctx, usage); err != nil {
		return err
	}
	if err := s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM attachments WHERE file_id IN (?)", ids)); err != nil {
		return err
	}
	return s.exec(ctx, s.db(ctx).NewRaw(`
		UPDATE files SET state = 'deleted', expires_at = CASE WHEN state IN ('uploading', 'deleted') THEN expires_at ELSE created_at END
		WHERE id IN (?)`, ids))
}

func (s files) Purge(ctx context.Context, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM files WHERE id IN (?) AND state = 'deleted'", bun.List(ids)))
}
