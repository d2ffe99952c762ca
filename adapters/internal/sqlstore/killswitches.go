package sqlstore

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/workspace"
)

type killSwitchRow struct {
	bun.BaseModel `bun:"table:kill_switches"`

	WorkspaceID string
	Stopped     bool
	ByOperator  bool
	ChangedBy   string
	ChangedAt   millis
}

type killSwitches struct{ *Store }

func (s killSwitches) Get(ctx context.Context, workspaceID string) (workspace.KillSwitch, error) {
	var row killSwitchRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("workspace_id = ?", workspaceID))
	return workspace.KillSwitch{
		WorkspaceID: workspaceID, Stopped: row.Stopped, ByOperator: row.ByOperator,
		ChangedBy: row.ChangedBy, ChangedAt: row.ChangedAt.time(),
	}, orMissing(err, nil)
}

func (s killSwitches) Put(ctx context.Context, k workspace.KillSwitch) error {
	row := killSwitchRow{
		WorkspaceID: k.WorkspaceID, Stopped: k.Stopped, ByOperator: k.ByOperator,
		ChangedBy: k.ChangedBy, ChangedAt: toMillis(k.ChangedAt),
	}
	return s.exec(ctx, s.db(ctx).NewInsert().Model(&row).On("CONFLICT (workspace_id) DO UPDATE"))
}
