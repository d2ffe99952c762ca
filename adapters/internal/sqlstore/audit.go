package sqlstore

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

type auditRow struct {
	bun.BaseModel `bun:"table:audit_events"`

	Pos         int64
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

func (r auditRow) event() audit.Event {
	return audit.Event{
		Position: r.Pos, ID: r.EventID, WorkspaceID: r.WorkspaceID, AgentID: r.AgentID, ActorID: r.ActorID, Action: r.Action,
		Outcome: r.Outcome, Origin: identity.Origin{Address: r.IPAddress, UserAgent: r.UserAgent}, Metadata: r.Metadata,
		PayloadHash: r.PayloadHash, At: r.OccurredAt.time(), Signature: r.Signature,
	}
}

type auditLog struct{ *Store }

var auditTable = newTable("audit_events",
	"event_id", "workspace_id", "agent_id", "actor_id", "action", "outcome", "ip_address", "user_agent", "metadata", "payload_hash",
	"occurred_at bigint", "signature bytea")

func (s auditLog) Append(ctx context.Context, events []audit.Event) error {
	return s.insert(ctx, auditTable, convert(events, func(e audit.Event) Row {
		return Row{
			e.ID, e.WorkspaceID, e.AgentID, e.ActorID, string(e.Action), string(e.Outcome), e.Origin.Address, e.Origin.UserAgent,
			e.Metadata, e.PayloadHash, e.At.UnixMilli(), e.Signature,
		}
	}))
}

func (s auditLog) Get(ctx context.Context, id string) (audit.Event, error) {
	var row auditRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("event_id = ?", id))
	return row.event(), orMissing(err, audit.ErrEventNotFound)
}

func (s auditLog) Between(ctx context.Context, after, last int64, limit int) ([]audit.Event, error) {
	var rows []auditRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("pos > ? AND pos <= ?", after, last).Order("pos").Limit(int64(limit)))
	return convert(rows, auditRow.event), err
}

func (s auditLog) List(ctx context.Context, filter ports.AuditFilter, page ports.Page) ([]audit.Event, int, error) {
	tally, err := s.countMatches(ctx, filter)
	if err != nil || tally.Events <= page.Offset {
		return []audit.Event{}, tally.Events, err
	}
	var rows []auditRow
	query := s.db(ctx).NewSelect().Model(&rows).OrderExpr("occurred_at DESC, pos DESC")
	// With the time range and the number of matches known, the scan can stop at the last match.
	matchEvents(query, filter, tally.From, tally.To).Offset(int64(page.Offset)).Limit(int64(tally.Events - page.Offset))
	if page.Limit > 0 {
		query.Limit(int64(min(page.Limit, tally.Events-page.Offset)))
	}
	err = s.scan(ctx, query)
	return convert(rows, auditRow.event), tally.Events, err
}
