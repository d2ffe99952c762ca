// Package event models the event log, which tells outside systems what happened in a workspace.
package event

import (
	"encoding/json"
	"time"
)

// Source says what kind of caller caused an event.
type Source string

// The sources of events.
const (
	FromAPI    Source = "API"    // a static or workspace token
	FromAgent  Source = "AGENT"  // a registered agent, admins included
	FromSystem Source = "SYSTEM" // the hub itself
)

// Event is one entry of a workspace's event log.
type Event struct {
	ID          string
	WorkspaceID string
	// Seq counts 1, 2, 3 in each workspace, in the order of commits.
	Seq        int64
	Type       Type
	Source     Source
	EntityType string
	EntityID   string
	ActorID    string
	// Payload is a JSON object whose fields depend on Type.
	Payload   json.RawMessage
	CreatedAt time.Time
}
