package journal

import (
	"context"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/webhook"
)

// Outbox signals when this node has committed webhook deliveries. It is for one listener.
func (j *Journal) Outbox() every.Signal { return j.outbox }

// enqueue stores a delivery of each event to each webhook that wants it, and reports whether there was any.
func (j *Journal) enqueue(ctx context.Context, events []event.Event) (queued bool, err error) {
	var deliveries []webhook.Delivery
	byWorkspace := map[string][]webhook.Webhook{}
	for _, e := range events {
		webhooks, known := byWorkspace[e.WorkspaceID]
		if !known {
			if webhooks, err = j.store.Webhooks.List(ctx, e.WorkspaceID); err != nil {
				return false, err
			}
			byWorkspace[e.WorkspaceID] = webhooks
		}
		for _, w := range webhooks {
			if w.Wants(e) {
				deliveries = append(deliveries, webhook.NewDelivery(w, e))
			}
		}
	}
	return len(deliveries) > 0, j.store.Deliveries.Add(ctx, deliveries)
}
