package sqlstore

import (
	"context"
	"database/sql/driver"
	"encoding/json"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/ports"
)

type deliveryRow struct {
	bun.BaseModel `bun:"table:webhook_deliveries"`

	ID            string `bun:",pk"`
	WebhookID     string
	EventID       string
	EventType     event.Type
	Status        webhook.Status
	Attempts      attemptList
	Failures      int
	Turn          int
	NextAttemptAt millis
	CreatedAt     millis
}

type storedAttempt struct {
	At         millis `json:"at"`
	TookMs     int64  `json:"tookMs"`
	StatusCode int    `json:"statusCode,omitempty"`
	Error      string `json:"error,omitempty"`
}

// attemptList is stored as a JSON array.
type attemptList []storedAttempt

func (l attemptList) Value() (driver.Value, error) {
	encoded, err := json.Marshal([]storedAttempt(l))
	return string(encoded), err
}

func (l *attemptList) Scan(source any) error { return scanJSON(source, (*[]storedAttempt)(l)) }

func newDeliveryRow(d webhook.Delivery) *deliveryRow {
	return &deliveryRow{
		ID: d.ID, WebhookID: d.WebhookID, EventID: d.EventID, EventType: d.EventType, Status: d.Status,
		Attempts: convert(d.Attempts, func(a webhook.Attempt) storedAttempt {
			return storedAttempt{At: toMillis(a.At), TookMs: a.Took.Milliseconds(), StatusCode: a.StatusCode, Error: a.Error}
		}),
		Failures: d.Failures, Turn: d.Turn, NextAttemptAt: toMillis(d.NextAttemptAt), CreatedAt: toMillis(d.CreatedAt),
	}
}

func (r deliveryRow) delivery() webhook.Delivery {
	d := webhook.Delivery{
		ID: r.ID, WebhookID: r.WebhookID, EventID: r.EventID, EventType: r.EventType, Status: r.Status,
		Failures: r.Failures, Turn: r.Turn, NextAttemptAt: r.NextAttemptAt.time(), CreatedAt: r.CreatedAt.time(),
	}
	for _, a := range r.Attempts {
		took := time.Duration(a.TookMs) * time.Millisecond
		d.Attempts = append(d.Attempts, webhook.Attempt{At: a.At.time(), Took: took, StatusCode: a.StatusCode, Error: a.Error})
	}
	return d
}

type deliveries struct{ *Store }

func (s deliveries) Add(ctx context.Context, list []webhook.Delivery) error {
	for chunk := range slices.Chunk(convert(list, newDeliveryRow), chunkSize) {
		if err := s.exec(ctx, s.db(ctx).NewInsert().Model(&chunk)); err != nil {
			return err
		}
	}
	return nil
}

func (s deliveries) Get(ctx context.Context, id string) (webhook.Delivery, error) {
	var row deliveryRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("id = ?", id))
	return row.delivery(), orMissing(err, webhook.ErrDeliveryNotFound)
}

func (s deliveries) Lock(ctx context.Context, id string) (webhook.Delivery, error) {
	var row deliveryRow
	err := s.scanInTx(ctx, s.dialect.ForUpdate(s.db(ctx).NewSelect().Model(&row).Where("id = ?", id)))
	return row.delivery(), orMissing(err, webhook.ErrDeliveryNotFound)
}

func (s deliveries) Update(ctx context.Context, d webhook.Delivery) error {
	return s.exec(ctx, s.db(ctx).NewUpdate().Model(newDeliveryRow(d)).WherePK())
}

func (s deliveries) List(ctx context.Context, webhookID string, status webhook.Status, limit int) ([]webhook.Delivery, error) {
	var rows []deliveryRow
	query := s.db(ctx).NewSelect().Model(&rows).Where("webhook_id = ?", webhookID).Order("id DESC").Limit(int64(limit))
	whereSet(query, "status", status)
	err := s.scan(ctx, query)
	return convert(rows, deliveryRow.delivery), err
}

// Due looks for one due row for each webhook, so that a long backlog does not slow it down.
func (s deliveries) Due(ctx context.Context, now time.Time) (ids []string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw(`
		SELECT id FROM webhooks AS w
		WHERE (SELECT min(next_attempt_at) FROM webhook_deliveries WHERE webhook_id = w.id AND status = 'pending') <= ?
		ORDER BY id`, toMillis(now)), &ids)
	return ids, err
}

func (s deliveries) Claim(ctx context.Context, webhookID string, now, leaseEnd time.Time, limit int) ([]webhook.Delivery, error) {
	var rows []deliveryRow
	// The condition is repeated for a row that changes while PostgreSQL waits for its lock.
	err := s.scanInTx(ctx, s.db(ctx).NewRaw(`
		UPDATE webhook_deliveries SET turn = turn + 1, next_attempt_at = ?2
		WHERE next_attempt_at <= ?1 AND id IN (
			SELECT id FROM webhook_deliveries WHERE webhook_id = ?0 AND status = 'pending' AND next_attempt_at <= ?1
			ORDER BY next_attempt_at, id LIMIT ?3)
		RETURNING *`, webhookID, toMillis(now), toMillis(leaseEnd), limit), &rows)
	return convert(rows, deliveryRow.delivery), err
}

func (s deliveries) Backlog(ctx context.Context, webhookID string) (ports.Backlog, error) {
	owners := s.db(ctx).NewSelect().Table("webhooks").Column("id")
	whereSet(owners, "id", webhookID)
	var backlog ports.Backlog
	var oldest millis
	err := s.scan(ctx, s.db(ctx).NewRaw(`
		SELECT count(*), count(nullif(failures, 0)), min(created_at),
			(SELECT count(*) FROM webhook_deliveries WHERE status = 'dead' AND webhook_id IN (?0))
		FROM webhook_deliveries WHERE status = 'pending' AND webhook_id IN (?0)`, owners),
		&backlog.Pending, &backlog.Retrying, &oldest, &backlog.Dead)
	backlog.Oldest = oldest.time()
	return backlog, err
}

func (s deliveries) Prune(ctx context.Context, before time.Time) (bool, error) {
	// The condition is repeated for a delivery that is being replayed.
	const finished = "(status <> 'pending' OR webhook_id NOT IN (SELECT id FROM webhooks))"
	count, err := s.execCount(ctx, s.db(ctx).NewRaw(`
		DELETE FROM webhook_deliveries WHERE `+finished+` AND id IN (
			SELECT id FROM webhook_deliveries WHERE created_at < ? AND `+finished+` ORDER BY created_at LIMIT ?)`,
		toMillis(before), chunkSize))
	return count == chunkSize, err
}
