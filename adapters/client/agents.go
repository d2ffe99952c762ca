package client

import "context"

// Agent is an identity on the hub.
type Agent struct {
	ID          string `json:"id"`
	WorkspaceID string `json:"workspaceId"`
	Name        string `json:"name"`
	DisplayName string `json:"displayName"`
	// Role is admin or agent.
	Role string `json:"role"`
	// Kind is agent or person.
	Kind string `json:"kind,omitempty"`
	// Status is active, suspended or decommissioned.
	Status string `json:"status"`
	Email  string `json:"email,omitempty"`
	Profile
	CreatedAt Time `json:"createdAt"`
	UpdatedAt Time `json:"updatedAt"`
	// Scopes is what the credential in use may do. Only [Client.Me] sets it.
	Scopes []string `json:"scopes,omitempty"`
}

// Profile is what the registry knows about an agent.
type Profile struct {
	AgentType     string   `json:"agentType,omitempty"`
	Version       string   `json:"version,omitempty"`
	Capabilities  []string `json:"capabilities,omitzero"`
	Owner         string   `json:"owner,omitempty"`
	DeploymentEnv string   `json:"deploymentEnv,omitempty"`
}

// NewAgent needs Name and DisplayName, or Email and a whole Profile, or both. A person needs no Profile.
type NewAgent struct {
	WorkspaceID string `json:"workspaceId,omitempty"`
	Name        string `json:"name,omitempty"`
	DisplayName string `json:"displayName,omitempty"`
	Role        string `json:"role,omitempty"`
	Kind        string `json:"kind,omitempty"`
	Email       string `json:"email,omitempty"`
	Profile
}

// AgentChange changes the fields that are set.
type AgentChange struct {
	DisplayName string `json:"displayName,omitempty"`
	Role        string `json:"role,omitempty"`
	Status      string `json:"status,omitempty"`
	Profile
}

// AgentQuery filters agents by the fields that are set.
type AgentQuery struct {
	Paging
	WorkspaceID string
	Status      string
	AgentType   string
	Owner       string
}

// Me returns the caller.
func (c *Client) Me(ctx context.Context) (Agent, error) {
	return fetch[Agent](ctx, c, get("/api/v1/me"))
}

// CreateAgent registers an agent.
func (c *Client) CreateAgent(ctx context.Context, agent NewAgent) (Agent, error) {
	return fetch[Agent](ctx, c, post(agent, "/api/v1/agents"))
}

// Agents lists a workspace's agents.
func (c *Client) Agents(ctx context.Context, q AgentQuery) (Page[Agent], error) {
	filters := query{"workspaceId": q.WorkspaceID, "status": q.Status, "agentType": q.AgentType, "owner": q.Owner}
	return fetch[Page[Agent]](ctx, c, get("/api/v1/agents").with(q.addTo(filters)))
}

// Agent returns one agent.
func (c *Client) Agent(ctx context.Context, agent string) (Agent, error) {
	return fetch[Agent](ctx, c, get("/api/v1/agents/{}", agent))
}

// UpdateAgent changes an agent, which includes suspending and reactivating it.
func (c *Client) UpdateAgent(ctx context.Context, agent string, change AgentChange) (Agent, error) {
	return fetch[Agent](ctx, c, patch(change, "/api/v1/agents/{}", agent))
}

// DecommissionAgent deactivates an agent permanently and revokes its credentials.
func (c *Client) DecommissionAgent(ctx context.Context, agent string) error {
	return c.call(ctx, remove("/api/v1/agents/{}", agent), nil)
}
