package sqlstore

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/audit"
)

type auditRow struct {
	bun.BaseModel `bun:"table:audit_events"`

	Pos         int64 `bun:",scanonly"`
	EventID     string
	WorkspaceID string
	AgentID     string
	ActorID     string
	Action      audit.Action
	Outcome     audit.Outcome
	IPAddress   string `bun:"ip_address"`
	UserAgent   string
	Metadata    string
	PayloadHash string
	OccurredAt  millis
	Signature   []byte
}

type auditLog struct{ *Store }

func (s auditLog) Append(ctx context.Context, events []audit.Event) error {
	if len(events) == 0 {
		return nil
	}
	rows := convert(events, func(e audit.Event) auditRow {
		return auditRow{
			EventID: e.ID, WorkspaceID: e.WorkspaceID, AgentID: e.AgentID, ActorID: e.ActorID, Action: e.Action,
			Outcome: e.Outcome, IPAddress: e.Origin.Address, UserAgent: e.Origin.UserAgent, Metadata: e.Metadata,
			PayloadHash: e.PayloadHash, OccurredAt: toMillis(e.At), Signature: e.Signature,
		}
	})
	return s.exec(ctx, s.db(ctx).NewInsert().Model(&rows))
}
