package webhooks

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/ports"
)

// DeliveryQuery selects among one webhook's deliveries.
type DeliveryQuery struct {
	// Status, if set, keeps only the deliveries that have it.
	Status webhook.Status
	// Limit is at most 100; 0 means 50.
	Limit int
}

// Deliveries returns a webhook's latest deliveries, newest first.
func (s *Service) Deliveries(ctx context.Context, caller identity.Principal, workspaceID, webhookID string, query DeliveryQuery) ([]webhook.Delivery, error) {
	workspaceID, err := s.gate.AdmitOrAdmin(ctx, caller, workspaceID, identity.AdminRead)
	if err != nil {
		return nil, err
	}
	w, err := find(ctx, s.store.Webhooks.Get, workspaceID, webhookID)
	if err != nil {
		return nil, err
	}
	problems := fault.Fields{}
	problems.Check(slices.Contains([]webhook.Status{"", webhook.Pending, webhook.Delivered, webhook.Dead}, query.Status),
		"status", "must be one of: pending, delivered, dead")
	problems.Check(query.Limit >= 0 && query.Limit <= 100, "limit", "must be between 1 and 100")
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return s.store.Deliveries.List(ctx, w.ID, query.Status, cmp.Or(query.Limit, 50))
}

// Replay has a delivery tried again, with all its retries. The webhook's id may be empty.
func (s *Service) Replay(ctx context.Context, caller identity.Principal, workspaceID, webhookID, deliveryID string) (replayed webhook.Delivery, err error) {
	workspaceID, err = s.gate.AdmitOrAdmin(ctx, caller, workspaceID, identity.AdminWrite)
	if err != nil {
		return replayed, err
	}
	defer s.journal.Outbox().Ring()
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		w, d, err := s.lockDelivery(ctx, workspaceID, webhookID, stamp.Canonical(deliveryID))
		if err != nil {
			return err
		}
		if !w.Enabled {
			return webhook.ErrDisabled
		}
		replayed = d.Replay(stamp.Now())
		record(change, caller, audit.WebhookReplayed, w, audit.Metadata{"deliveryId": d.ID})
		return s.store.Deliveries.Update(ctx, replayed)
	})
	return replayed, err
}

func (s *Service) lockDelivery(ctx context.Context, workspaceID, webhookID, id string) (w webhook.Webhook, d webhook.Delivery, err error) {
	if webhookID == "" {
		if d, err = s.store.Deliveries.Get(ctx, id); err != nil {
			return w, d, err
		}
	}
	if w, err = find(ctx, s.store.Webhooks.Lock, workspaceID, cmp.Or(webhookID, d.WebhookID)); err != nil {
		if webhookID == "" && errors.Is(err, webhook.ErrNotFound) {
			err = webhook.ErrDeliveryNotFound // and not a hint that another workspace has it
		}
		return w, d, err
	}
	if d, err = s.store.Deliveries.Lock(ctx, id); err == nil && d.WebhookID != w.ID {
		err = webhook.ErrDeliveryNotFound
	}
	return w, d, err
}

// Health is a webhook with the deliveries that have not reached it.
type Health struct {
	webhook.Webhook
	ports.Backlog
}

// Failing reports whether the webhook needs someone's attention.
func (h Health) Failing() bool { return !h.Enabled || h.Retrying > 0 || h.Dead > 0 }

// Health is List, with each webhook's backlog.
func (s *Service) Health(ctx context.Context, caller identity.Principal, workspaceID string) ([]Health, error) {
	webhooks, err := s.List(ctx, caller, workspaceID)
	health := make([]Health, len(webhooks))
	for i := 0; err == nil && i < len(webhooks); i++ {
		health[i].Webhook = webhooks[i]
		health[i].Backlog, err = s.store.Deliveries.Backlog(ctx, webhooks[i].ID)
	}
	return health, err
}
