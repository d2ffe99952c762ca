package frozenstore_test

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// These are copies of the storage interfaces as they were released. Never change them:
// if this package stops compiling, so does every store that was written outside this repository.

type releasedDatabase interface {
	Migrate(ctx context.Context) error
	Storage() ports.Storage
	Close() error
}

type releasedTransactor interface {
	InTx(ctx context.Context, work func(ctx context.Context) error) error
}

type releasedFacts interface {
	Establish(ctx context.Context, name, value string) (string, error)
}

type releasedNotices interface {
	Append(ctx context.Context, notices []ports.Notice) (int64, error)
	After(ctx context.Context, seq int64, limit int) ([]ports.Notice, error)
	Last(ctx context.Context) (int64, error)
	Prune(ctx context.Context, before time.Time) error
}

type releasedWorkspaces interface {
	Create(ctx context.Context, w workspace.Workspace) (bool, error)
	Get(ctx context.Context, id string) (workspace.Workspace, error)
	Lock(ctx context.Context, id string) error
	List(ctx context.Context) ([]workspace.Workspace, error)
	Children(ctx context.Context, parentID string) ([]workspace.Workspace, error)
	Delete(ctx context.Context, deletion ports.Deletion) error
	LockDeletion(ctx context.Context) (ports.Deletion, bool, error)
	FinishDeletion(ctx context.Context, id string) error
}

type releasedRegistrations interface {
	Find(ctx context.Context, workspaceIDs []string) (map[string]workspace.Registration, error)
	Put(ctx context.Context, r workspace.Registration) error
	Beat(ctx context.Context, workspaceID string, at time.Time) error
}

type releasedKillSwitches interface {
	Get(ctx context.Context, workspaceID string) (workspace.KillSwitch, error)
	Put(ctx context.Context, s workspace.KillSwitch) error
}

type releasedAgents interface {
	Create(ctx context.Context, agent identity.Agent) error
	Get(ctx context.Context, id string) (identity.Agent, error)
	Find(ctx context.Context, workspaceID string, refs []string) ([]identity.Agent, error)
	List(ctx context.Context, filter ports.AgentFilter, page ports.Page) ([]identity.Agent, int, error)
	Update(ctx context.Context, agent identity.Agent) error
}

type releasedCredentials interface {
	Create(ctx context.Context, c identity.Credential) (bool, error)
	Get(ctx context.Context, id string) (identity.Credential, error)
	ByPrefix(ctx context.Context, prefix string) (identity.Credential, error)
	ByHash(ctx context.Context, hash string) (identity.Credential, error)
	List(ctx context.Context, filter ports.CredentialFilter, page ports.Page) ([]identity.Credential, int, error)
	Update(ctx context.Context, c identity.Credential) error
	Touch(ctx context.Context, usedAt map[string]time.Time) error
}

type releasedRevocations interface {
	Add(ctx context.Context, id string, until time.Time) (bool, error)
	Has(ctx context.Context, id string) (bool, error)
	Prune(ctx context.Context, now time.Time) error
}

type releasedSigningKeys interface {
	List(ctx context.Context) ([]identity.SigningKey, error)
	Put(ctx context.Context, key identity.SigningKey) error
	Delete(ctx context.Context, id string) error
}

type releasedTokenUsage interface {
	Take(ctx context.Context, agentID, month string, wanted, limit int) (int, error)
}

type releasedRooms interface {
	Create(ctx context.Context, room messaging.Room) error
	Get(ctx context.Context, id string) (messaging.Room, error)
	BySlug(ctx context.Context, workspaceID, slug string) (messaging.Room, error)
	Find(ctx context.Context, ids []string) ([]messaging.Room, error)
	Lock(ctx context.Context, id string) (messaging.Room, error)
	List(ctx context.Context, workspaceID string) ([]messaging.Room, error)
	LastSeqs(ctx context.Context, ids []string) (map[string]int64, error)
	Update(ctx context.Context, room messaging.Room) error
	Delete(ctx context.Context, id string) error
}

type releasedMembers interface {
	Add(ctx context.Context, members []messaging.Member) (int, error)
	Remove(ctx context.Context, roomID, agentID string) error
	OfRooms(ctx context.Context, roomIDs ...string) ([]messaging.Member, error)
	OfAgent(ctx context.Context, agentID string) ([]ports.Membership, error)
	MarkRead(ctx context.Context, roomID, agentID string, seq int64) error
}

type releasedMessages interface {
	LockHeads(ctx context.Context, roomIDs []string) (map[string]messaging.Head, error)
	Append(ctx context.Context, messages []messaging.Message, found, left map[string]messaging.Head) error
	Sent(ctx context.Context, keys []messaging.SendKey) ([]messaging.Message, error)
	Get(ctx context.Context, roomID, id string) (messaging.Message, error)
	Before(ctx context.Context, roomID string, seq int64, limit int) ([]messaging.Message, error)
	After(ctx context.Context, query ports.MessagesAfter) ([]messaging.Message, error)
	Purge(ctx context.Context) (more bool, err error)
}

type releasedSearch interface {
	Index(ctx context.Context) (more bool, err error)
	Find(ctx context.Context, query ports.SearchQuery) ([]messaging.Message, error)
}

type releasedPresence interface {
	Replace(ctx context.Context, nodeID string, version int64, taken map[ports.Spot]bool) error
	Amend(ctx context.Context, nodeID string, version int64, taken map[ports.Spot]bool) (bool, error)
	Remove(ctx context.Context, nodeID string, version int64) error
	Nodes(ctx context.Context) ([]ports.Node, error)
	Since(ctx context.Context, nodeID string, version int64) (map[ports.Spot]bool, error)
}

type releasedAuditLog interface {
	Append(ctx context.Context, events []audit.Event) error
	Get(ctx context.Context, id string) (audit.Event, error)
	List(ctx context.Context, filter ports.AuditFilter, page ports.Page) ([]audit.Event, int, error)
	Between(ctx context.Context, after, last int64, limit int) ([]audit.Event, error)
}

type releasedAuditChain interface {
	Unsealed(ctx context.Context, after int64, limit int) ([]audit.Link, error)
	Add(ctx context.Context, seal audit.Seal) (bool, error)
	Last(ctx context.Context) (audit.Seal, error)
	After(ctx context.Context, number int64, limit int) ([]audit.Seal, error)
	Prune(ctx context.Context, seal audit.Seal) error
}

type releasedAuditForwarding interface {
	Position(ctx context.Context) (int64, error)
	Hold(ctx context.Context, holder string, until time.Time, taken int64) (bool, error)
}

type releasedEventLog interface {
	Append(ctx context.Context, events []event.Event) error
	Last(ctx context.Context, workspaceID string) (int64, error)
	Get(ctx context.Context, id string) (event.Event, bool, error)
	Read(ctx context.Context, query ports.EventQuery) ([]event.Event, error)
	Prune(ctx context.Context, before time.Time) (more bool, err error)
}

type releasedProposals interface {
	Create(ctx context.Context, p proposal.Proposal) error
	Get(ctx context.Context, id string) (proposal.Proposal, error)
	Lock(ctx context.Context, id string) (proposal.Proposal, error)
	Update(ctx context.Context, p proposal.Proposal) error
	List(ctx context.Context, filter ports.ProposalFilter, page ports.Page) ([]proposal.Proposal, int, error)
	Overdue(ctx context.Context, now time.Time, limit int) ([]string, error)
}

type releasedWebhooks interface {
	Create(ctx context.Context, w webhook.Webhook) error
	Get(ctx context.Context, id string) (webhook.Webhook, error)
	Lock(ctx context.Context, id string) (webhook.Webhook, error)
	List(ctx context.Context, workspaceID string) ([]webhook.Webhook, error)
	Disable(ctx context.Context, id string) error
	Delete(ctx context.Context, id string) error
}

type releasedDeliveries interface {
	Add(ctx context.Context, deliveries []webhook.Delivery) error
	Get(ctx context.Context, id string) (webhook.Delivery, error)
	Lock(ctx context.Context, id string) (webhook.Delivery, error)
	Update(ctx context.Context, d webhook.Delivery) error
	List(ctx context.Context, webhookID string, status webhook.Status, limit int) ([]webhook.Delivery, error)
	Due(ctx context.Context, now time.Time) ([]string, error)
	Claim(ctx context.Context, webhookID string, now, leaseEnd time.Time, limit int) ([]webhook.Delivery, error)
	Backlog(ctx context.Context, webhookID string) (ports.Backlog, error)
	Prune(ctx context.Context, before time.Time) (more bool, err error)
}
