package wire

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// AuditEvent is an audit event as it goes out.
type AuditEvent struct {
	EventID     string          `json:"eventId"`
	WorkspaceID string          `json:"workspaceId"`
	AgentID     *string         `json:"agentId"`
	ActorID     *string         `json:"actorId"`
	Action      audit.Action    `json:"action"`
	Type        string          `json:"type"`
	Outcome     audit.Outcome   `json:"outcome"`
	IPAddress   *string         `json:"ipAddress"`
	UserAgent   *string         `json:"userAgent"`
	Metadata    json.RawMessage `json:"metadata"`
	PayloadHash string          `json:"payloadHash"`
	Timestamp   string          `json:"timestamp"`
}

// NewAuditEvent converts an event.
func NewAuditEvent(e audit.Event) AuditEvent {
	metadata := json.RawMessage(e.Metadata)
	if !json.Valid(metadata) { // a tampered row must not make its whole page unreadable
		metadata, _ = json.Marshal(audit.Metadata{"unreadable": e.Metadata})
	}
	return AuditEvent{
		EventID: e.ID, WorkspaceID: e.WorkspaceID, AgentID: Text(e.AgentID), ActorID: Text(e.ActorID), Action: e.Action,
		Type: e.Action.Type(), Outcome: e.Outcome, IPAddress: Text(e.Origin.Address), UserAgent: Text(e.Origin.UserAgent),
		Metadata: metadata, PayloadHash: e.PayloadHash, Timestamp: stamp.Format(e.At),
	}
}
