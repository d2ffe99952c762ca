package sqlstore

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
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

func (s workspaces) List(ctx context.Context) ([]workspace.Workspace, error) {
	return s.list(ctx, "")
}

func (s workspaces) Children(ctx context.Context, parentID string) ([]workspace.Workspace, error) {
	if parentID == "" {
		return nil, nil
	}
	return s.list(ctx, parentID)
}

func (s workspaces) list(ctx context.Context, parentID string) ([]workspace.Workspace, error) {
	var rows []workspaceRow
	query := s.db(ctx).NewSelect().Model(&rows).Where("deleted_at IS NULL").Order("created_at", "id")
	whereSet(query, "parent_id", parentID)
	err := s.scan(ctx, query)
	return convert(rows, workspaceRow.workspace), err
}

type deletionRow struct {
	bun.BaseModel `bun:"table:workspace_deletions"`

	WorkspaceID  string
	AgentID      string
	CredentialID string
}

func (s workspaces) Delete(ctx context.Context, d ports.Deletion) error {
	db := s.db(ctx)
	for _, statement := range []execer{
		db.NewRaw("UPDATE workspaces SET deleted_at = ? WHERE id = ?", toMillis(time.Now()), d.WorkspaceID),
		db.NewRaw("DELETE FROM registrations WHERE workspace_id = ?", d.WorkspaceID),
		db.NewInsert().Model(&deletionRow{WorkspaceID: d.WorkspaceID, AgentID: d.AgentID, CredentialID: d.CredentialID}),
	} {
		if err := s.exec(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}

func (s workspaces) LockDeletion(ctx context.Context) (ports.Deletion, bool, error) {
	var row deletionRow
	err := s.scanInTx(ctx, s.dialect.ForUpdate(s.db(ctx).NewSelect().Model(&row).Order("workspace_id").Limit(1)))
	return ports.Deletion{WorkspaceID: row.WorkspaceID, AgentID: row.AgentID, CredentialID: row.CredentialID}, err == nil, orMissing(err, nil)
}

func (s workspaces) FinishDeletion(ctx context.Context, id string) error {
	return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM workspace_deletions WHERE workspace_id = ?", id))
}
