// Package proposal models the approval gate: something is proposed, planned,
// decided by an admin, and claimed once. The hub itself executes nothing.
package proposal

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Failures about proposals.
var (
	ErrNotFound = fault.New(fault.NotFound, "PROPOSAL_NOT_FOUND", "Proposal not found")
	ErrConflict = fault.New(fault.Conflict, "PROPOSAL_CONFLICT", "The proposal's status does not allow this")
	ErrTooMany  = fault.New(fault.Conflict, "TOO_MANY_PROPOSALS", "The proposer has too many open proposals")
	ErrStale    = fault.New(fault.Conflict, "PROPOSAL_STALE", "The digest does not fit the proposal; read it again before approving")
)

// MaxTextLength bounds an intent or a reason, in Unicode code points.
const MaxTextLength = 16384

// Status is a proposal's lifecycle state.
type Status string

// The statuses. The last three are final.
const (
	Draft     Status = "DRAFT"
	Validated Status = "VALIDATED"
	Approved  Status = "APPROVED"
	Applied   Status = "APPLIED"
	Rejected  Status = "REJECTED"
	Expired   Status = "EXPIRED"
)

// Statuses lists every status.
func Statuses() []Status { return []Status{Draft, Validated, Approved, Applied, Rejected, Expired} }

// Undecided reports whether an admin may still approve or reject.
func (s Status) Undecided() bool { return s == Draft || s == Validated }

// Open reports whether the status can still change. Only an open proposal can expire.
func (s Status) Open() bool { return s.Undecided() || s == Approved }

// Content is what an admin approves. Its JSON is kept as written, except for white space between tokens.
type Content struct {
	Intent string
	// Context is any JSON, or nil.
	Context json.RawMessage
	// Actions are JSON objects. It is nil until there is a plan.
	Actions []json.RawMessage
}

// Command ties a proposal to the outside call that made it.
type Command struct {
	CorrelationID string
	SessionID     string
}

// Proposal is a request for an admin's approval.
type Proposal struct {
	ID          string
	WorkspaceID string
	Status      Status
	Content
	// Command is zero unless a token made the proposal, in which case ProposedBy is the token's id.
	Command
	ProposedBy string
	PlannedBy  string
	DecidedBy  string
	AppliedBy  string
	// Reason is why it was rejected.
	Reason    string
	CreatedAt time.Time
	UpdatedAt time.Time
	ExpiresAt time.Time
	DecidedAt time.Time
	AppliedAt time.Time
}

// New validates a proposal. With actions it starts as Validated, planned by its proposer.
func New(workspaceID, proposedBy string, content Content, lifetime time.Duration) (Proposal, error) {
	now := stamp.Now()
	p := Proposal{
		ID: stamp.NewID(), WorkspaceID: workspaceID, Status: Draft, Content: Content{Intent: content.Intent},
		ProposedBy: proposedBy, CreatedAt: now, UpdatedAt: now, ExpiresAt: stamp.Round(now.Add(lifetime)),
	}
	problems := fault.Fields{}
	problems.CheckText("intent", content.Intent, MaxTextLength)
	problems.Check(strings.TrimSpace(content.Intent) != "", "intent", "must not be blank")
	if len(content.Context) > 0 {
		if p.Context = compactJSON(problems, "context", content.Context); string(p.Context) == "null" {
			p.Context = nil
		}
	}
	if len(content.Actions) > 0 {
		p.Status, p.PlannedBy, p.Actions = Validated, proposedBy, checkActions(problems, content.Actions)
	}
	return p, problems.Err()
}

// Digest changes whenever the content does, also when an empty plan is attached.
func (c Content) Digest() string {
	hash := sha256.New()
	for _, part := range slices.Concat([]json.RawMessage{[]byte(c.Intent), c.Context}, c.Actions) {
		// The length keeps text from being moved between neighbouring parts.
		_, _ = fmt.Fprintf(hash, "%d:%s", len(part), []byte(part))
	}
	_, _ = fmt.Fprint(hash, c.Actions != nil)
	return hex.EncodeToString(hash.Sum(nil))
}

// At returns the proposal's state at the given time. An overdue proposal is Expired, even if that is not stored yet.
func (p Proposal) At(now time.Time) Proposal {
	if p.Status.Open() && !now.Before(p.ExpiresAt) {
		p.Status, p.UpdatedAt = Expired, p.ExpiresAt
	}
	return p
}

// ProposingAgent is the id of the agent that proposed, or empty if a token did.
func (p Proposal) ProposingAgent() string {
	if p.CorrelationID != "" {
		return ""
	}
	return p.ProposedBy
}
