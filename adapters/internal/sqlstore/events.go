package sqlstore

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/ports"
)

type eventRow struct {
	bun.BaseModel `bun:"table:event_log"`

	WorkspaceID string
	Seq         int64
	ID          string
	EventType   event.Type
	Source      event.Source
	EntityType  string
	EntityID    string
	ActorID     string
	Payload     string
	CreatedAt   millis
}

func (r eventRow) event() event.Event {
	return event.Event{
		ID: r.ID, WorkspaceID: r.WorkspaceID, Seq: r.Seq, Type: r.EventType, Source: r.Source, EntityType: r.EntityType,
		EntityID: r.EntityID, ActorID: r.ActorID, Payload: json.RawMessage(r.Payload), CreatedAt: r.CreatedAt.time(),
	}
}

var eventTable = newTable("event_log",
	"workspace_id", "seq bigint", "id", "event_type", "source", "entity_type", "entity_id", "actor_id", "payload", "created_at bigint")

type eventLog struct{ *Store }

func eventCounter(workspaceID string) string { return "events:" + workspaceID }

func (s eventLog) Append(ctx context.Context, events []event.Event) error {
	if len(events) == 0 {
		return nil
	}
	counts := map[string]int64{}
	for _, e := range events {
		counts[e.WorkspaceID]++
	}
	seqs := make(map[string]int64, len(counts))
	for _, workspaceID := range slices.Sorted(maps.Keys(counts)) { // one order, so no deadlock
		last, err := s.addToCounter(ctx, eventCounter(workspaceID), counts[workspaceID])
		if err != nil {
			return err
		}
		seqs[workspaceID] = last - counts[workspaceID]
	}
	for i := range events {
		seqs[events[i].WorkspaceID]++
		events[i].Seq = seqs[events[i].WorkspaceID]
	}
	return s.insert(ctx, eventTable, convert(events, func(e event.Event) Row {
		return Row{e.WorkspaceID, e.Seq, e.ID, string(e.Type), string(e.Source), e.EntityType, e.EntityID, e.ActorID, string(e.Payload), e.CreatedAt.UnixMilli()}
	}))
}

func (s eventLog) Last(ctx context.Context, workspaceID string) (int64, error) {
	return s.counter(ctx, eventCounter(workspaceID))
}

func (s eventLog) Get(ctx context.Context, id string) (event.Event, bool, error) {
	var row eventRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("id = ?", id))
	return row.event(), err == nil, orMissing(err, nil)
}

func (s eventLog) Read(ctx context.Context, q ports.EventQuery) ([]event.Event, error) {
	var rows []eventRow
	query := s.db(ctx).NewSelect().Model(&rows).
		Where("workspace_id = ? AND seq > ? AND seq <= ?", q.WorkspaceID, q.After, q.Through).Order("seq").Limit(int64(q.Limit))
	if len(q.Types) > 0 {
		query.Where("event_type IN (?)", bun.List(q.Types))
	}
	err := s.scan(ctx, query)
	return convert(rows, eventRow.event), err
}

func (s eventLog) Prune(ctx context.Context, before time.Time) (bool, error) {
	count, err := s.execCount(ctx, s.db(ctx).NewRaw(`
		DELETE FROM event_log WHERE id IN (
			SELECT id FROM event_log AS e
			WHERE created_at < ? AND NOT EXISTS (SELECT 1 FROM webhook_deliveries WHERE event_id = e.id)
			ORDER BY created_at LIMIT ?)`, toMillis(before), chunkSize))
	return count == chunkSize, err
}
