package sqlstore

import (
	"context"
	"maps"
	"slices"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/event"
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
		last, err := s.advance(ctx, eventCounter(workspaceID), counts[workspaceID])
		if err != nil {
			return err
		}
		seqs[workspaceID] = last - counts[workspaceID]
	}
	for i := range events {
		seqs[events[i].WorkspaceID]++
		events[i].Seq = seqs[events[i].WorkspaceID]
	}
	rows := convert(events, func(e event.Event) eventRow {
		return eventRow{
			WorkspaceID: e.WorkspaceID, Seq: e.Seq, ID: e.ID, EventType: e.Type, Source: e.Source, EntityType: e.EntityType,
			EntityID: e.EntityID, ActorID: e.ActorID, Payload: string(e.Payload), CreatedAt: toMillis(e.CreatedAt),
		}
	})
	return s.exec(ctx, s.db(ctx).NewInsert().Model(&rows))
}
