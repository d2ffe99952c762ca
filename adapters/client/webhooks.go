package client

import "context"

// Webhook is a URL to which the hub posts a workspace's events.
type Webhook struct {
	ID          string `json:"id"`
	WorkspaceID string `json:"workspaceId"`
	URL         string `json:"url"`
	// EventTypes is empty for every type.
	EventTypes  []string `json:"eventTypes"`
	Description string   `json:"description,omitempty"`
	Enabled     bool     `json:"enabled"`
	CreatedAt   Time     `json:"createdAt"`
	// Secret is the Standard Webhooks key. Only [Client.CreateWebhook] sets it.
	Secret string `json:"secret,omitempty"`
}

// NewWebhook needs URL.
type NewWebhook struct {
	URL         string   `json:"url"`
	EventTypes  []string `json:"eventTypes,omitempty"`
	Description string   `json:"description,omitempty"`
}

// Delivery is one event on its way to one webhook.
type Delivery struct {
	ID        string `json:"id"`
	WebhookID string `json:"webhookId"`
	EventID   string `json:"eventId"`
	EventType string `json:"eventType"`
	// Status is pending, delivered or dead.
	Status string `json:"status"`
	// Attempts is oldest first.
	Attempts      []DeliveryAttempt `json:"attempts"`
	NextAttemptAt Time              `json:"nextAttemptAt"`
	CreatedAt     Time              `json:"createdAt"`
}

// DeliveryAttempt is one request to a webhook's URL.
type DeliveryAttempt struct {
	At Time `json:"at"`
	// StatusCode is zero if there was no answer.
	StatusCode int    `json:"statusCode,omitempty"`
	Error      string `json:"error,omitempty"`
	DurationMs int    `json:"durationMs"`
}

// DeliveryQuery filters deliveries by the fields that are set.
type DeliveryQuery struct {
	Status string
	Limit  int
}

const webhooks = "/api/v1/public/workspaces/{}/webhooks"

// CreateWebhook creates a webhook. Its secret is never shown again.
func (c *Client) CreateWebhook(ctx context.Context, workspaceID string, webhook NewWebhook) (Webhook, error) {
	return fetch[Webhook](ctx, c, post(webhook, webhooks, workspaceID))
}

// Webhooks lists a workspace's webhooks.
func (c *Client) Webhooks(ctx context.Context, workspaceID string) ([]Webhook, error) {
	return fetch[[]Webhook](ctx, c, get(webhooks, workspaceID))
}

// DeleteWebhook deletes a webhook.
func (c *Client) DeleteWebhook(ctx context.Context, workspaceID, webhookID string) error {
	return c.call(ctx, remove(webhooks+"/{}", workspaceID, webhookID), nil)
}

// Deliveries lists a webhook's latest deliveries, newest first.
func (c *Client) Deliveries(ctx context.Context, workspaceID, webhookID string, q DeliveryQuery) ([]Delivery, error) {
	filters := query{"status": q.Status, "limit": optional(q.Limit)}
	return fetch[[]Delivery](ctx, c, get(webhooks+"/{}/deliveries", workspaceID, webhookID).with(filters))
}

// ReplayDelivery asks the hub to send a delivery again.
func (c *Client) ReplayDelivery(ctx context.Context, workspaceID, deliveryID string) (Delivery, error) {
	return fetch[Delivery](ctx, c, post(nil, "/api/v1/public/workspaces/{}/deliveries/{}/replay", workspaceID, deliveryID))
}
