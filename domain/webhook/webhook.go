// Package webhook models subscriptions to a workspace's events, and each event's delivery to them.
package webhook

import (
	"crypto/rand"
	"encoding/base64"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	// MaxPerWorkspace limits a workspace's webhooks, and so the deliveries that one event creates.
	MaxPerWorkspace = 100

	maxURLLength         = 2048
	maxDescriptionLength = 1024
)

// Failures about webhooks.
var (
	ErrNotFound         = fault.New(fault.NotFound, "WEBHOOK_NOT_FOUND", "Webhook not found")
	ErrDeliveryNotFound = fault.New(fault.NotFound, "DELIVERY_NOT_FOUND", "Delivery not found")
	ErrTooMany          = fault.New(fault.Conflict, "WEBHOOK_LIMIT_EXCEEDED", "The workspace has its limit of 100 webhooks; delete one first")
	ErrDisabled         = fault.New(fault.Conflict, "WEBHOOK_DISABLED", "The webhook is disabled, since its endpoint answered 410; create a new one")
)

// Webhook is a URL to which the hub posts a workspace's events.
type Webhook struct {
	ID          string
	WorkspaceID string
	URL         string
	EventTypes  event.Filter
	Description string
	// Enabled is false once the endpoint has answered 410.
	Enabled bool
	// SealedSecret is the signing secret, encrypted and bound to ID.
	SealedSecret []byte
	CreatedAt    time.Time
}

// Subscription is the part of a webhook that its creator chooses.
type Subscription struct {
	URL string
	// EventTypes is empty for every type.
	EventTypes  []string
	Description string
}

// New validates a subscription, except for whether its URL may be called.
func New(workspaceID string, s Subscription) (Webhook, error) {
	problems := fault.Fields{}
	w := Webhook{
		ID: stamp.NewID(), WorkspaceID: workspaceID, URL: strings.TrimSpace(s.URL), Description: s.Description,
		EventTypes: event.ParseFilter(problems, "eventTypes", s.EventTypes), Enabled: true, CreatedAt: stamp.Now(),
	}
	problems.CheckText("url", w.URL, maxURLLength)
	if w.Description != "" {
		problems.CheckText("description", w.Description, maxDescriptionLength)
	}
	return w, problems.Err()
}

// NewSecret returns a signing secret in the form of Standard Webhooks.
func NewSecret() string {
	key := make([]byte, 32)
	rand.Read(key)
	return "whsec_" + base64.StdEncoding.EncodeToString(key)
}

// Wants reports whether the event is to be delivered to the webhook.
func (w Webhook) Wants(e event.Event) bool {
	return w.Enabled && w.WorkspaceID == e.WorkspaceID && w.EventTypes.Selects(e.Type)
}
