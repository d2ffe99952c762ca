package webhooks

import (
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
)

type webhookJSON struct {
	ID          string       `json:"id"`
	WorkspaceID string       `json:"workspaceId"`
	URL         string       `json:"url"`
	EventTypes  []event.Type `json:"eventTypes"`
	Description *string      `json:"description"`
	Enabled     bool         `json:"enabled"`
	CreatedAt   string       `json:"createdAt"`
}

func newWebhookJSON(w webhook.Webhook) webhookJSON {
	return webhookJSON{
		ID: w.ID, WorkspaceID: w.WorkspaceID, URL: w.URL, EventTypes: append([]event.Type{}, w.EventTypes...),
		Description: wire.Text(w.Description), Enabled: w.Enabled, CreatedAt: stamp.Format(w.CreatedAt),
	}
}

type deliveryJSON struct {
	ID            string         `json:"id"`
	WebhookID     string         `json:"webhookId"`
	EventID       string         `json:"eventId"`
	EventType     event.Type     `json:"eventType"`
	Status        webhook.Status `json:"status"`
	Attempts      []attemptJSON  `json:"attempts"`
	NextAttemptAt *string        `json:"nextAttemptAt"`
	CreatedAt     string         `json:"createdAt"`
}

func newDeliveryJSON(d webhook.Delivery) deliveryJSON {
	return deliveryJSON{
		ID: d.ID, WebhookID: d.WebhookID, EventID: d.EventID, EventType: d.EventType, Status: d.Status,
		Attempts: wire.List(d.Attempts, newAttemptJSON), NextAttemptAt: wire.Time(d.NextAttemptAt), CreatedAt: stamp.Format(d.CreatedAt),
	}
}

type attemptJSON struct {
	At         string  `json:"at"`
	StatusCode *int    `json:"statusCode"`
	Error      *string `json:"error"`
	DurationMs int64   `json:"durationMs"`
}

func newAttemptJSON(a webhook.Attempt) attemptJSON {
	attempt := attemptJSON{At: stamp.Format(a.At), Error: wire.Text(a.Error), DurationMs: a.Took.Milliseconds()}
	if a.StatusCode != 0 {
		attempt.StatusCode = &a.StatusCode
	}
	return attempt
}
