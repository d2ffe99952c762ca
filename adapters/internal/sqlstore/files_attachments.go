package sqlstore

import (
	"cmp"
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/file"
)

var attachmentTable = newTable("attachments", "owner_kind", "owner_id", "ordinal bigint", "owner_group", "file_id")

func (s files) Attach(ctx context.Context, owner file.Owner, ids []string) error {
	locked, err := s.lock(ctx, ids)
	if err != nil || len(ids) == 0 {
		return err
	}
	var present []struct {
		FileID  string
		Ordinal int64
	}
	query := s.db(ctx).NewRaw("SELECT file_id, ordinal FROM attachments WHERE owner_kind = ? AND owner_id = ?", owner.Kind, owner.ID)
	if err := s.scan(ctx, query, &present); err != nil {
		return err
	}
	has, ordinal := map[string]bool{}, int64(0)
	for _, attachment := range present {
		has[attachment.FileID], ordinal = true, max(ordinal, attachment.Ordinal)
	}

	var rows []Row
	usage := usageChange{}
	for _, id := range ids {
		i := slices.IndexFunc(locked, func(f file.File) bool { return f.ID == id })
		if i < 0 || !locked[i].Available() {
			return file.ErrNotFound
		}
		if has[id] {
			continue
		}
		has[id] = true
		ordinal++
		rows = append(rows, Row{owner.Kind, owner.ID, ordinal, cmp.Or(owner.Group, owner.ID), id})
		if f := locked[i]; f.State == file.Unattached {
			usage[unattachedBytesCounter(f.UploaderID)] -= f.Size
		}
	}
	if err := s.changeUsage(ctx, usage); err != nil {
		return err
	}
	if err := s.insert(ctx, attachmentTable, rows); err != nil {
		return err
	}
	return s.exec(ctx, s.db(ctx).NewRaw("UPDATE files SET state = 'attached', expires_at = NULL WHERE id IN (?)", bun.List(ids)))
}

func (s files) Detach(ctx context.Context, kind string, ownerIDs []string) error {
	if len(ownerIDs) == 0 {
		return nil
	}
	ofOwners := bun.SafeQuery("owner_kind = ? AND owner_id IN (?)", kind, bun.List(ownerIDs))
	var ids []string
	if err := s.scanInTx(ctx, s.db(ctx).NewRaw("SELECT DISTINCT file_id FROM attachments WHERE ?", ofOwners), &ids); err != nil || len(ids) == 0 {
		return err
	}
	if _, err := s.lock(ctx, ids); err != nil {
		return err
	}
	if err := s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM attachments WHERE ?", ofOwners)); err != nil {
		return err
	}
	var unused []fileRow
	if err := s.scan(ctx, s.db(ctx).NewSelect().Model(&unused).
		Where("id IN (?) AND NOT EXISTS (SELECT 1 FROM attachments WHERE file_id = f.id)", bun.List(ids))); err != nil {
		return err
	}
	return s.deleteLocked(ctx, convert(unused, fileRow.file))
}

func (s files) Attached(ctx context.Context, kind string, ownerIDs []string) (map[string][]file.File, error) {
	attached := map[string][]file.File{}
	if len(ownerIDs) == 0 {
		return attached, nil
	}
	var rows []struct {
		OwnerID string
		File    fileRow `bun:"embed:"`
	}
	err := s.scan(ctx, s.db(ctx).NewRaw(`
		SELECT a.owner_id, f.* FROM attachments AS a JOIN files AS f ON f.id = a.file_id
		WHERE a.owner_kind = ? AND a.owner_id IN (?) ORDER BY a.owner_id, a.ordinal`, kind, bun.List(ownerIDs)), &rows)
	for _, row := range rows {
		attached[row.OwnerID] = append(attached[row.OwnerID], row.File.file())
	}
	return attached, err
}

func (s files) Groups(ctx context.Context, id, kind string) (groups []string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw("SELECT DISTINCT owner_group FROM attachments WHERE file_id = ? AND owner_kind = ?", id, kind), &groups)
	return groups, err
}
