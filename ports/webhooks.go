package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/webhook"
)

// Webhooks stores subscriptions to events.
type Webhooks interface {
	Create(ctx context.Context, w webhook.Webhook) error
	// Get returns the webhook, or webhook.ErrNotFound.
	Get(ctx context.Context, id string) (webhook.Webhook, error)
	// Lock is Get, and makes other calls of Lock on the webhook wait until the
	// transaction ends. Call it before locking or changing several of its deliveries.
	Lock(ctx context.Context, id string) (webhook.Webhook, error)
	// List returns the workspace's webhooks, oldest first.
	List(ctx context.Context, workspaceID string) ([]webhook.Webhook, error)
	// Disable clears Enabled, and makes the webhook's pending deliveries dead.
	Disable(ctx context.Context, id string) error
	// Delete removes the webhook, if there is one, and makes its pending deliveries dead.
	Delete(ctx context.Context, id string) error
}

// Deliveries is the outbox of the webhooks, and their log.
type Deliveries interface {
	Add(ctx context.Context, deliveries []webhook.Delivery) error
	// Get returns the delivery, or webhook.ErrDeliveryNotFound.
	Get(ctx context.Context, id string) (webhook.Delivery, error)
	// Lock is Get, and makes other changes of the delivery wait until the transaction ends.
	Lock(ctx context.Context, id string) (webhook.Delivery, error)
	Update(ctx context.Context, d webhook.Delivery) error
	// List returns up to limit of a webhook's deliveries, newest first. An empty status matches any.
	List(ctx context.Context, webhookID string, status webhook.Status, limit int) ([]webhook.Delivery, error)
	// Due returns, in order, the ids of the stored webhooks that have a delivery due by now.
	Due(ctx context.Context, now time.Time) ([]string, error)
	// Claim takes up to limit of a locked webhook's due deliveries, the most overdue first. It
	// returns them with Turn increased and NextAttemptAt set to leaseEnd.
	Claim(ctx context.Context, webhookID string, now, leaseEnd time.Time, limit int) ([]webhook.Delivery, error)
	// Backlog counts the unfinished deliveries of one webhook, or for an empty id those of all that are stored.
	Backlog(ctx context.Context, webhookID string) (Backlog, error)
	// Prune deletes some deliveries from before the time, but none that is
	// pending for a stored webhook, and reports whether more may be left.
	Prune(ctx context.Context, before time.Time) (more bool, err error)
}

// Backlog describes deliveries that have not arrived.
type Backlog struct {
	Pending int
	// Retrying is how many of the pending ones have failed before.
	Retrying int
	Dead     int
	// Oldest is when the oldest pending one was made, or zero.
	Oldest time.Time
}

// WebhookSender posts events to endpoints.
type WebhookSender interface {
	// Send signs the event with the secret under the delivery's id, posts it
	// once, and returns the answer's status. It fails as Outbound.Post does.
	Send(ctx context.Context, url, secret, deliveryID string, e event.Event) (status int, err error)
}

// WebhookAnswerSender is a WebhookSender that tells more of the answer. The hub uses it if its sender implements it.
type WebhookAnswerSender interface {
	// SendForAnswer is WebhookSender.Send with the whole WebhookAnswer.
	SendForAnswer(ctx context.Context, url, secret, deliveryID string, e event.Event) (WebhookAnswer, error)
}

// WebhookAnswer is what an endpoint said.
type WebhookAnswer struct {
	Status int
	// RetryAfter is how long the endpoint asked to be left alone, or zero.
	RetryAfter time.Duration
}

// WebhookMetrics counts deliveries. No method blocks.
type WebhookMetrics interface {
	// WebhookAttempted counts an attempt by the status in which it left its delivery.
	WebhookAttempted(outcome webhook.Status)
	// WebhookBacklog reports the backlog of the whole hub.
	WebhookBacklog(backlog Backlog)
}
