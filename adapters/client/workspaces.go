package client

import (
	"context"
	"encoding/json"
)

// Workspace is a tenant of the hub.
type Workspace struct {
	ID       string `json:"id"`
	Name     string `json:"name"`
	Tier     int    `json:"tier"`
	ParentID string `json:"parent_id,omitempty"`
	// Status is provisioning, online or offline.
	Status string `json:"status"`
	// URL is the registered A2A endpoint.
	URL             string          `json:"url,omitempty"`
	AgentCard       json.RawMessage `json:"agent_card"`
	LastHeartbeatAt Time            `json:"last_heartbeat_at"`
	CreatedAt       Time            `json:"created_at"`
	// RegistrationToken is set only by [Client.CreateWorkspace].
	RegistrationToken string `json:"registration_token,omitempty"`
}

// NewWorkspace needs Name.
type NewWorkspace struct {
	Name     string `json:"name"`
	Tier     *int   `json:"tier,omitempty"`
	ParentID string `json:"parent_id,omitempty"`
}

// WorkspaceToken is a token for the public API, the registry and the A2A relay.
type WorkspaceToken struct {
	ID         string `json:"id,omitempty"`
	Prefix     string `json:"prefix,omitempty"`
	CreatedAt  Time   `json:"created_at,omitzero"`
	LastUsedAt Time   `json:"last_used_at,omitzero"`
	// Secret is set only by [Client.IssueWorkspaceToken].
	Secret string `json:"auth_token,omitempty"`
}

// KillSwitch says whether agents may act.
type KillSwitch struct {
	// Enabled is false while agents are stopped.
	Enabled bool `json:"enabled"`
	// WorkspaceID is empty for the switch of the whole hub.
	WorkspaceID string `json:"workspaceId,omitempty"`
	// ByOperator marks a stop that only an operator can lift.
	ByOperator bool   `json:"byOperator"`
	UpdatedBy  string `json:"updatedBy,omitempty"`
	UpdatedAt  Time   `json:"updatedAt"`
}

// CreateWorkspace creates a workspace.
func (c *Client) CreateWorkspace(ctx context.Context, workspace NewWorkspace) (Workspace, error) {
	return fetch[Workspace](ctx, c, post(workspace, "/workspaces"))
}

// Workspaces lists the workspaces.
func (c *Client) Workspaces(ctx context.Context) ([]Workspace, error) {
	return fetch[[]Workspace](ctx, c, get("/workspaces"))
}

// Workspace returns one workspace.
func (c *Client) Workspace(ctx context.Context, workspaceID string) (Workspace, error) {
	return fetch[Workspace](ctx, c, get("/workspaces/{}", workspaceID))
}

// DeleteWorkspace deletes a workspace, revokes its tokens and decommissions its agents.
func (c *Client) DeleteWorkspace(ctx context.Context, workspaceID string) error {
	return c.call(ctx, remove("/workspaces/{}", workspaceID), nil)
}

// IssueWorkspaceToken issues a workspace token. Its secret is never shown again.
func (c *Client) IssueWorkspaceToken(ctx context.Context, workspaceID string) (WorkspaceToken, error) {
	return fetch[WorkspaceToken](ctx, c, post(nil, "/workspaces/{}/tokens", workspaceID))
}

// WorkspaceTokens lists a workspace's live tokens.
func (c *Client) WorkspaceTokens(ctx context.Context, workspaceID string) ([]WorkspaceToken, error) {
	list, err := fetch[struct {
		Tokens []WorkspaceToken `json:"tokens"`
	}](ctx, c, get("/workspaces/{}/tokens", workspaceID))
	return list.Tokens, err
}

// RevokeWorkspaceToken revokes a workspace token.
func (c *Client) RevokeWorkspaceToken(ctx context.Context, workspaceID, tokenID string) error {
	return c.call(ctx, remove("/workspaces/{}/tokens/{}", workspaceID, tokenID), nil)
}

const (
	workspaceSwitch = "/api/v1/workspaces/{}/agent/kill-switch"
	hubSwitch       = "/api/v1/agent/kill-switch"
)

// KillSwitch reads a workspace's switch.
func (c *Client) KillSwitch(ctx context.Context, workspaceID string) (KillSwitch, error) {
	return fetch[KillSwitch](ctx, c, get(workspaceSwitch, workspaceID))
}

// SetKillSwitch stops a workspace's agents (false) or lets them act again (true).
func (c *Client) SetKillSwitch(ctx context.Context, workspaceID string, enabled bool) (KillSwitch, error) {
	return fetch[KillSwitch](ctx, c, post(map[string]bool{"enabled": enabled}, workspaceSwitch, workspaceID).asIdempotent())
}

// HubKillSwitch reads the switch of the whole hub.
func (c *Client) HubKillSwitch(ctx context.Context) (KillSwitch, error) {
	return fetch[KillSwitch](ctx, c, get(hubSwitch))
}

// SetHubKillSwitch stops every workspace's agents (false) or lets them act again (true).
func (c *Client) SetHubKillSwitch(ctx context.Context, enabled bool) (KillSwitch, error) {
	return fetch[KillSwitch](ctx, c, post(map[string]bool{"enabled": enabled}, hubSwitch).asIdempotent())
}
