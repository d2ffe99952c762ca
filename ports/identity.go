package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// Agents stores the registry.
type Agents interface {
	// Create returns identity.ErrAgentExists if the name or e-mail is taken in
	// the workspace; the transaction can then go on.
	Create(ctx context.Context, agent identity.Agent) error
	// Get returns the agent or identity.ErrAgentNotFound.
	Get(ctx context.Context, id string) (identity.Agent, error)
	// Find returns the workspace's agents whose id or name is among refs, in any order.
	Find(ctx context.Context, workspaceID string, refs []string) ([]identity.Agent, error)
	// List returns a page of the matching agents, oldest first, and how many match.
	List(ctx context.Context, filter AgentFilter, page Page) ([]identity.Agent, int, error)
	// Update replaces the stored agent.
	Update(ctx context.Context, agent identity.Agent) error
}

// AgentFilter selects agents of one workspace. An empty part matches any.
type AgentFilter struct {
	WorkspaceID string
	Email       string
	Owner       string
	Type        string
	Role        identity.Role
	Status      identity.Status
}

// Credentials stores every kind of long-lived secret, as hashes. A lookup that
// finds nothing returns identity.ErrCredentialNotFound.
type Credentials interface {
	// Create stores the credential, or returns false if it is an API token whose prefix is taken.
	Create(ctx context.Context, c identity.Credential) (bool, error)
	Get(ctx context.Context, id string) (identity.Credential, error)
	// ByPrefix finds an API token.
	ByPrefix(ctx context.Context, prefix string) (identity.Credential, error)
	// ByHash finds the credential that has the digest as its Hash or PreviousHash.
	ByHash(ctx context.Context, hash string) (identity.Credential, error)
	// List returns a page of the matching credentials, oldest first, and how many match.
	List(ctx context.Context, filter CredentialFilter, page Page) ([]identity.Credential, int, error)
	// Update replaces the stored credential, except for LastUsedAt.
	Update(ctx context.Context, c identity.Credential) error
	// Touch moves LastUsedAt forward. The map's keys are credential ids.
	Touch(ctx context.Context, usedAt map[string]time.Time) error
}

// CredentialFilter selects credentials of one workspace. An empty part matches any.
type CredentialFilter struct {
	WorkspaceID string
	AgentID     string
	Kind        identity.CredentialKind
	Revoked     *bool
	Expired     *bool
}

// Revocations stores the ids of JWTs and signing keys that were revoked before they expired.
type Revocations interface {
	// Add remembers the id until the time, or returns false if it is already known.
	Add(ctx context.Context, id string, until time.Time) (bool, error)
	Has(ctx context.Context, id string) (bool, error)
	// Prune forgets the ids whose time has passed.
	Prune(ctx context.Context, now time.Time) error
}

// SigningKeys stores the keys that sign access tokens.
type SigningKeys interface {
	// List returns every key, oldest first.
	List(ctx context.Context) ([]identity.SigningKey, error)
	// Put stores or replaces the key.
	Put(ctx context.Context, key identity.SigningKey) error
	Delete(ctx context.Context, id string) error
}

// TokenUsage counts access tokens against the monthly quota.
type TokenUsage interface {
	// Take counts up to wanted more tokens for the agent in the month (such as
	// 2026-05) without passing limit, and returns how many it counted. Racing
	// transactions never pass the limit together.
	Take(ctx context.Context, agentID, month string, wanted, limit int) (int, error)
}
