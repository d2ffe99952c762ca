package wire

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Event is an entry of the event log, as it goes out in a page, a stream or a webhook.
type Event struct {
	ID         string          `json:"id"`
	EventType  event.Type      `json:"eventType"`
	Source     event.Source    `json:"source"`
	EntityType string          `json:"entityType"`
	EntityID   string          `json:"entityId"`
	ActorID    *string         `json:"actorId"`
	Payload    json.RawMessage `json:"payload"`
	CreatedAt  string          `json:"createdAt"`
}

// NewEvent converts an event.
func NewEvent(e event.Event) Event {
	return Event{
		ID: e.ID, EventType: e.Type, Source: e.Source, EntityType: e.EntityType, EntityID: e.EntityID,
		ActorID: Text(e.ActorID), Payload: e.Payload, CreatedAt: stamp.Format(e.CreatedAt),
	}
}
