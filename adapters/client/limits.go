package client

import (
	"context"
	"net/http"
)

// AgentLimits replace the hub's rate limits for one agent. A zero leaves the hub's limit in force.
type AgentLimits struct {
	// Unlimited lifts all three limits, which must then be zero.
	Unlimited             bool `json:"unlimited"`
	RequestsPerMinute     int  `json:"requestsPerMinute,omitempty"`
	SocketEventsPerSecond int  `json:"socketEventsPerSecond,omitempty"`
	MaxSockets            int  `json:"maxSockets,omitempty"`
}

// AgentLimits returns an agent's own limits.
func (c *Client) AgentLimits(ctx context.Context, agent string) (AgentLimits, error) {
	return fetch[AgentLimits](ctx, c, get("/api/v1/agents/{}/limits", agent))
}

// SetAgentLimits replaces an agent's own limits. Only an admin may.
func (c *Client) SetAgentLimits(ctx context.Context, agent string, limits AgentLimits) (AgentLimits, error) {
	r := post(limits, "/api/v1/agents/{}/limits", agent).asIdempotent()
	r.method = http.MethodPut
	return fetch[AgentLimits](ctx, c, r)
}
