package sqlstore

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/webhook"
)

type webhookRow struct {
	bun.BaseModel `bun:"table:webhooks"`

	ID           string `bun:",pk"`
	WorkspaceID  string
	URL          string
	EventTypes   textList
	Description  string
	Enabled      bool
	SealedSecret []byte
	CreatedAt    millis
}

func (r webhookRow) webhook() webhook.Webhook {
	w := webhook.Webhook{
		ID: r.ID, WorkspaceID: r.WorkspaceID, URL: r.URL, Description: r.Description,
		Enabled: r.Enabled, SealedSecret: r.SealedSecret, CreatedAt: r.CreatedAt.time(),
	}
	for _, name := range r.EventTypes {
		w.EventTypes = append(w.EventTypes, event.Type(name))
	}
	return w
}

type webhooks struct{ *Store }

func (s webhooks) Create(ctx context.Context, w webhook.Webhook) error {
	return s.exec(ctx, s.db(ctx).NewInsert().Model(&webhookRow{
		ID: w.ID, WorkspaceID: w.WorkspaceID, URL: w.URL, Description: w.Description,
		EventTypes: convert(w.EventTypes, func(kind event.Type) string { return string(kind) }),
		Enabled:    w.Enabled, SealedSecret: w.SealedSecret, CreatedAt: toMillis(w.CreatedAt),
	}))
}

func (s webhooks) Get(ctx context.Context, id string) (webhook.Webhook, error) {
	var row webhookRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("id = ?", id))
	return row.webhook(), orMissing(err, webhook.ErrNotFound)
}

func (s webhooks) Lock(ctx context.Context, id string) (webhook.Webhook, error) {
	var row webhookRow
	err := s.scanInTx(ctx, s.dialect.ForUpdate(s.db(ctx).NewSelect().Model(&row).Where("id = ?", id)))
	return row.webhook(), orMissing(err, webhook.ErrNotFound)
}

func (s webhooks) List(ctx context.Context, workspaceID string) ([]webhook.Webhook, error) {
	var rows []webhookRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&rows).Where("workspace_id = ?", workspaceID).Order("id"))
	return convert(rows, webhookRow.webhook), err
}

func (s webhooks) Disable(ctx context.Context, id string) error {
	return s.failPendingDeliveries(ctx, id, "UPDATE webhooks SET enabled = FALSE WHERE id = ?")
}

func (s webhooks) Delete(ctx context.Context, id string) error {
	return s.failPendingDeliveries(ctx, id, "DELETE FROM webhooks WHERE id = ?")
}

// failPendingDeliveries marks them dead. The webhook's deliveries may be many, so Prune deletes them later.
func (s webhooks) failPendingDeliveries(ctx context.Context, id, statement string) error {
	if err := s.exec(ctx, s.db(ctx).NewRaw(statement, id)); err != nil {
		return err
	}
	return s.exec(ctx, s.db(ctx).NewRaw(
		"UPDATE webhook_deliveries SET status = 'dead', next_attempt_at = NULL WHERE webhook_id = ? AND status = 'pending'", id))
}
