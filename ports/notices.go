package ports

import (
	"context"
	"time"
)

// NoticeKind says what kind of cached thing has changed.
type NoticeKind string

// The kinds of notice, each with what its Subject holds.
const (
	AgentChanged      NoticeKind = "agent"       // the agent's id
	CredentialChanged NoticeKind = "credential"  // the credential's id
	TokenRevoked      NoticeKind = "revocation"  // the id of a JWT or a signing key
	KeysChanged       NoticeKind = "keys"        // nothing
	WorkspaceChanged  NoticeKind = "workspace"   // the workspace's id
	KillSwitchChanged NoticeKind = "kill_switch" // the switch's workspace id
	RoomChanged       NoticeKind = "room"        // the room's id; covers its members
	RateLimitsChanged NoticeKind = "rate_limits" // the agent's id
	// EverythingChanged is never stored. A node uses it to clear all its caches when it has missed notices.
	EverythingChanged NoticeKind = "everything"
)

// Notice tells every node to remove something from its caches.
type Notice struct {
	// Seq counts without gaps, in the order of commits.
	Seq     int64
	Kind    NoticeKind
	Subject string
}

// Notices is the log of cache invalidations, which every node reads.
type Notices interface {
	// Append numbers and stores the notices, and returns the last Seq. Other
	// appends wait until the transaction ends, so call it last.
	Append(ctx context.Context, notices []Notice) (int64, error)
	// After returns up to limit notices that follow seq, in order.
	After(ctx context.Context, seq int64, limit int) ([]Notice, error)
	// Last returns the newest Seq, or 0.
	Last(ctx context.Context) (int64, error)
	// Prune deletes notices older than the time, but never the newest one, so
	// that a node which missed some sees the gap.
	Prune(ctx context.Context, before time.Time) error
}
