package sqlstore

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/workspace"
)

type workspaceRow struct {
	bun.BaseModel `bun:"table:workspaces"`

	ID        string `bun:",pk"`
	Name      string
	Tier      int
	ParentID  string `bun:",nullzero"`
	CreatedAt millis
	DeletedAt millis
}

func (r workspaceRow) workspace() workspace.Workspace {
	return workspace.Workspace{
		ID: r.ID, Name: r.Name, Tier: r.Tier, ParentID: r.ParentID,
		CreatedAt: r.CreatedAt.time(), DeletedAt: r.DeletedAt.time(),
	}
}

type workspaces struct{ *Store }

func (s workspaces) Create(ctx context.Context, w workspace.Workspace) (bool, error) {
	return s.insertNew(ctx, &workspaceRow{
		ID: w.ID, Name: w.Name, Tier: w.Tier, ParentID: w.ParentID,
		CreatedAt: toMillis(w.CreatedAt), DeletedAt: toMillis(w.DeletedAt),
	})
}

func (s workspaces) Get(ctx context.Context, id string) (workspace.Workspace, error) {
	var row workspaceRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("id = ?", id))
	return row.workspace(), orMissing(err, workspace.ErrNotFound)
}

func (s workspaces) Lock(ctx context.Context, id string) error {
	query := s.db(ctx).NewSelect().Model(&workspaceRow{}).Where("id = ? AND deleted_at IS NULL", id)
	return orMissing(s.scanInTx(ctx, s.dialect.ForUpdate(query)), workspace.ErrNotFound)
}
