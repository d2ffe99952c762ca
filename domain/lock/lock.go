// Package lock models advisory locks on names and globs, which agents take to keep out of each other's work.
package lock

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Failures about locks.
var (
	ErrNotFound = fault.New(fault.NotFound, "LOCK_NOT_FOUND", "Lock not found; it may have expired or been released")
	ErrHeld     = fault.New(fault.Conflict, "LOCK_HELD", "A conflicting lock is held")
	ErrTooMany  = fault.New(fault.Conflict, "TOO_MANY_LOCKS", "The agent holds too many locks")
	ErrKeyReuse = fault.New(fault.Conflict, "IDEMPOTENCY_CONFLICT", "This key belongs to a lock on something else")
)

// Defaults and bounds of a request.
const (
	DefaultNamespace = "default"
	DefaultTTL       = 15 * time.Minute

	maxTTL          = 24 * time.Hour
	maxPaths        = 100
	maxLabelLength  = 200
	maxReasonLength = 1000
)

// Request asks for a lock on all of its paths.
type Request struct {
	Paths     []string
	Namespace string
	Shared    bool
	// TTL is how long the lock lasts from when it is taken or renewed. Nil means DefaultTTL.
	TTL    *time.Duration
	Reason string
	// Key makes the request safe to repeat while the lock lasts.
	Key string
}

// Lock is a claim on some paths until a time.
type Lock struct {
	ID          string
	WorkspaceID string
	Namespace   string
	// Paths are normalized.
	Paths    []string
	Shared   bool
	HolderID string
	// Fence is higher than that of every earlier lock in the workspace.
	Fence     int64
	Reason    string
	Key       string
	TTL       time.Duration
	CreatedAt time.Time
	ExpiresAt time.Time
}

// New validates a request. The lock has no fence or times until it is taken.
func New(workspaceID, holderID string, r Request) (Lock, error) {
	problems := fault.Fields{}
	l := Lock{
		ID: stamp.NewID(), WorkspaceID: workspaceID, HolderID: holderID, Shared: r.Shared, Reason: r.Reason, Key: r.Key, TTL: DefaultTTL,
		Namespace: ParseNamespace(problems, cmp.Or(strings.TrimSpace(r.Namespace), DefaultNamespace)),
	}
	problems.Check(len(r.Paths) > 0 && len(r.Paths) <= maxPaths, "paths", fmt.Sprintf("must have 1 to %d entries", maxPaths))
	for i, text := range r.Paths[:min(len(r.Paths), maxPaths)] {
		pattern, err := Parse(text)
		if err != nil {
			problems.Check(false, "paths", fmt.Sprintf("entry %d %v", i, err))
		} else if !slices.Contains(l.Paths, pattern.text) {
			l.Paths = append(l.Paths, pattern.text)
		}
	}
	if r.Reason != "" {
		problems.CheckText("reason", r.Reason, maxReasonLength)
	}
	if r.Key != "" {
		problems.CheckText("key", r.Key, maxLabelLength)
	}
	if r.TTL != nil {
		l.TTL = checkTTL(problems, *r.TTL)
	}
	return l, problems.Err()
}

// ParseNamespace returns a namespace as it is stored. One that names an agent does so in lower case.
func ParseNamespace(problems fault.Fields, namespace string) string {
	namespace = strings.TrimSpace(namespace)
	problems.CheckText("namespace", namespace, maxLabelLength)
	if _, private := Owner(namespace); private {
		return strings.ToLower(namespace)
	}
	return namespace
}

// Owner returns the name of the agent to which a namespace is private, if it is.
func Owner(namespace string) (name string, private bool) { return strings.CutPrefix(namespace, "@") }

func checkTTL(problems fault.Fields, ttl time.Duration) time.Duration {
	problems.Check(ttl >= time.Second && ttl <= maxTTL, "ttlSeconds", "must be between 1 and 86400")
	return ttl.Truncate(time.Millisecond)
}

// Take starts the lock.
func (l Lock) Take(fence int64, now time.Time) Lock {
	l.Fence, l.CreatedAt, l.ExpiresAt = fence, now, now.Add(l.TTL)
	return l
}

// Renew makes the lock last from now, for a new time or else its usual one.
func (l Lock) Renew(ttl *time.Duration, now time.Time) (Lock, error) {
	problems := fault.Fields{}
	if ttl != nil {
		l.TTL = checkTTL(problems, *ttl)
	}
	l.ExpiresAt = now.Add(l.TTL)
	return l, problems.Err()
}

// SameAs reports whether two locks are on the same things, in the same way.
func (l Lock) SameAs(other Lock) bool {
	return l.Namespace == other.Namespace && l.Shared == other.Shared &&
		slices.Equal(slices.Sorted(slices.Values(l.Paths)), slices.Sorted(slices.Values(other.Paths)))
}

// Stems returns the distinct stems of the paths: see Stem.
func (l Lock) Stems() []string {
	stems := make([]string, len(l.Paths))
	for i, path := range l.Paths {
		stems[i] = Stem(path)
	}
	slices.Sort(stems)
	return slices.Compact(stems)
}
