package client

import (
	"context"
	"time"
)

// Token is an API token.
type Token struct {
	ID      string      `json:"id"`
	AgentID string      `json:"agentId"`
	Prefix  string      `json:"prefix"`
	Scopes  TokenScopes `json:"scopes"`
	Lifecycle
	// Secret is the token itself. Only [Client.IssueToken] sets it.
	Secret string `json:"secret,omitempty"`
}

// TokenScopes limits an API token. With both fields nil it grants everything; otherwise only what is true.
type TokenScopes struct {
	Read  *bool `json:"read,omitempty"`
	Write *bool `json:"write,omitempty"`
}

// Credential is an OAuth client secret.
type Credential struct {
	ID       string `json:"credentialId"`
	ClientID string `json:"clientId"`
	// Scope is the most that its tokens may have, separated by spaces. Empty means all that the agent's role allows.
	Scope string `json:"scope,omitempty"`
	Lifecycle
	// ClientSecret is set only when the credential is created or rotated.
	ClientSecret string `json:"clientSecret,omitempty"`
}

// Lifecycle is the state of a token or a credential.
type Lifecycle struct {
	// Status is active, revoked or expired.
	Status     string `json:"status"`
	CreatedBy  string `json:"createdBy,omitempty"`
	CreatedAt  Time   `json:"createdAt"`
	ExpiresAt  Time   `json:"expiresAt"`
	RevokedAt  Time   `json:"revokedAt"`
	LastUsedAt Time   `json:"lastUsedAt"`
}

// NewToken is an API token to issue. The zero value grants everything, for ever.
type NewToken struct {
	Scopes    TokenScopes `json:"scopes"`
	ExpiresAt time.Time   `json:"expiresAt,omitzero"`
}

// NewCredential is a client secret to create. The zero value never expires and has no scope.
type NewCredential struct {
	ExpiresAt time.Time `json:"expiresAt,omitzero"`
	// Scope is as in [Credential]. Unless it leaves out agents:write, the agent can renew the secret by itself.
	Scope string `json:"scope,omitempty"`
}

// Rotation is how to replace a client secret.
type Rotation struct {
	ExpiresAt time.Time `json:"expiresAt,omitzero"`
	// GraceSeconds is how long the old secret keeps working.
	GraceSeconds int `json:"graceSeconds,omitempty"`
}

// IssueToken issues an API token. Its secret is never shown again.
func (c *Client) IssueToken(ctx context.Context, agent string, token NewToken) (Token, error) {
	return fetch[Token](ctx, c, post(token, "/api/v1/agents/{}/tokens", agent))
}

// Tokens lists an agent's API tokens.
func (c *Client) Tokens(ctx context.Context, agent string) ([]Token, error) {
	return fetch[[]Token](ctx, c, get("/api/v1/agents/{}/tokens", agent))
}

// RevokeToken revokes an API token, with its sessions and sockets.
func (c *Client) RevokeToken(ctx context.Context, idOrPrefix string) error {
	return c.call(ctx, remove("/api/v1/tokens/{}", idOrPrefix), nil)
}

// CreateCredential creates a client secret. It is never shown again.
func (c *Client) CreateCredential(ctx context.Context, agent string, credential NewCredential) (Credential, error) {
	return fetch[Credential](ctx, c, post(credential, "/api/v1/agents/{}/credentials", agent))
}

// Credentials lists an agent's client secrets.
func (c *Client) Credentials(ctx context.Context, agent string, paging Paging) (Page[Credential], error) {
	return fetch[Page[Credential]](ctx, c, get("/api/v1/agents/{}/credentials", agent).with(paging.addTo(query{})))
}

// RotateCredential replaces a client secret. Tokens already issued stay valid.
func (c *Client) RotateCredential(ctx context.Context, agent, credentialID string, rotation Rotation) (Credential, error) {
	return fetch[Credential](ctx, c, post(rotation, "/api/v1/agents/{}/credentials/{}/rotate", agent, credentialID))
}

// RevokeCredential revokes a client secret, with its access tokens and sockets.
func (c *Client) RevokeCredential(ctx context.Context, agent, credentialID string) error {
	return c.call(ctx, remove("/api/v1/agents/{}/credentials/{}", agent, credentialID), nil)
}
