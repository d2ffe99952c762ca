package ports

import "context"

// Storage is the set of ports that one database implements. They share one
// Transactor, so a change and its records commit together.
//
// Every method that writes or locks must be called with the context that InTx
// supplies, and fails otherwise. A read sees the transaction in its context if
// there is one, and else all that has committed. Any method reports a database
// that cannot be used for now as fault.ErrUnavailable.
type Storage struct {
	Transactor

	Facts   Facts
	Notices Notices

	Workspaces    Workspaces
	Registrations Registrations
	KillSwitches  KillSwitches

	Agents      Agents
	Credentials Credentials
	Revocations Revocations
	SigningKeys SigningKeys
	TokenUsage  TokenUsage

	Rooms    Rooms
	Members  Members
	Messages Messages
	Search   Search
	Presence Presence

	Audit           AuditLog
	AuditChain      AuditChain
	AuditForwarding AuditForwarding

	Events     EventLog
	Proposals  Proposals
	Webhooks   Webhooks
	Deliveries Deliveries

	// The ports below are optional, as every later one will be. If one is nil, its
	// feature is off: the hub says so once at start, and its routes answer 501.

	// UniqueSendKeys promises that Messages.Append fails, as it does for a moved Head, if a message's
	// SendKey is stored already. The hub then looks for retries only after a failure.
	UniqueSendKeys bool

	// Cluster is nil for a store that serves one node.
	Cluster Cluster
	Tasks   Tasks
	Locks   Locks

	Inboxes    Inboxes
	Activities Activities
	OwnedRooms OwnedRooms
	RateLimits RateLimits
	Space      Space
	MasterKey  MasterKey
	People     People
	// Grants needs People.
	Grants Grants

	Trusts      Trusts
	Delegations Delegations

	// Without CredentialLimits a client secret cannot have a scope.
	CredentialLimits CredentialLimits
	// Without ProposalLimits, proposals have no cap, are kept for ever, and are paged by count alone.
	ProposalLimits ProposalLimits
	// FileContents may be nil beside Files, if the bytes go to an object store.
	Files        Files
	FileContents FileContents
	// MessageExtras needs Files for attachments.
	MessageExtras MessageExtras
	Retention     Retention
}

// Database is an open database that provides a Storage.
type Database interface {
	// Migrate brings the schema up to date. It fails if a newer version wrote the
	// schema. Several nodes may call it at the same time.
	Migrate(ctx context.Context) error
	Storage() Storage
	Close() error
}

// Transactor makes work atomic.
type Transactor interface {
	// InTx commits if work returns nil, and rolls back and returns work's error
	// otherwise. When it returns nil the change is on disk. After ErrUnavailable
	// the change may or may not have committed. Transactions do not nest.
	InTx(ctx context.Context, work func(ctx context.Context) error) error
}

// Facts holds values that are set once for the life of a database.
type Facts interface {
	// Establish stores the value unless the name already has one, and returns the stored value.
	Establish(ctx context.Context, name, value string) (string, error)
}

// Page selects part of a list. The zero value selects all of it.
type Page struct {
	Offset int
	Limit  int
}
