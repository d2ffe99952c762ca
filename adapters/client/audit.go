package client

import (
	"context"
	"time"
)

// AuditEvent records one change or one login.
type AuditEvent struct {
	ID          string `json:"eventId"`
	WorkspaceID string `json:"workspaceId,omitempty"`
	// AgentID is the agent that the event is about, and ActorID is the one that acted.
	AgentID string `json:"agentId,omitempty"`
	ActorID string `json:"actorId,omitempty"`
	Action  string `json:"action"`
	// Outcome is success or failure.
	Outcome     string            `json:"outcome"`
	IPAddress   string            `json:"ipAddress,omitempty"`
	UserAgent   string            `json:"userAgent,omitempty"`
	Metadata    map[string]string `json:"metadata"`
	PayloadHash string            `json:"payloadHash"`
	Timestamp   Time              `json:"timestamp"`
}

// AuditQuery filters audit events by the fields that are set.
type AuditQuery struct {
	Paging
	WorkspaceID string
	Agent       string
	Action      string
	Outcome     string
	// From and To are inclusive.
	From, To time.Time
}

// AuditEvents lists audit events, newest first.
func (c *Client) AuditEvents(ctx context.Context, q AuditQuery) (Page[AuditEvent], error) {
	filters := query{"workspaceId": q.WorkspaceID, "agentId": q.Agent, "action": q.Action, "outcome": q.Outcome}
	for name, bound := range map[string]time.Time{"fromDate": q.From, "toDate": q.To} {
		if !bound.IsZero() {
			filters[name] = bound.UTC().Format(time.RFC3339Nano)
		}
	}
	return fetch[Page[AuditEvent]](ctx, c, get("/api/v1/audit").with(q.addTo(filters)))
}

// AuditEvent returns one audit event.
func (c *Client) AuditEvent(ctx context.Context, id string) (AuditEvent, error) {
	return fetch[AuditEvent](ctx, c, get("/api/v1/audit/{}", id))
}
