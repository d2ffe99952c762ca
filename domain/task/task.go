// Package task models a durable queue of work: a task is claimed under a lease,
// by one agent at a time, and ends with at most one accepted result.
package task

import (
	"encoding/json"
	"strconv"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Failures about tasks.
var (
	ErrNotFound  = fault.New(fault.NotFound, "TASK_NOT_FOUND", "Task not found")
	ErrNotReady  = fault.New(fault.Conflict, "TASK_NOT_READY", "The task is not ready")
	ErrLeaseLost = fault.New(fault.Conflict, "LEASE_LOST", "You do not hold this attempt of the task; stop working on it")
	ErrConflict  = fault.New(fault.Conflict, "TASK_CONFLICT", "The task's status does not allow this")
	ErrTooMany   = fault.New(fault.Conflict, "TOO_MANY_TASKS", "The agent has too many open tasks")
	ErrKeyReuse  = fault.New(fault.Conflict, "IDEMPOTENCY_CONFLICT", "This key was already used for a different task")
)

// Status is where a task is in its life.
type Status string

// The statuses. In the last three a task has ended.
const (
	Blocked   Status = "blocked"
	Ready     Status = "ready"
	Running   Status = "running"
	Done      Status = "done"
	Failed    Status = "failed"
	Cancelled Status = "cancelled"
)

// Statuses lists every status.
func Statuses() []Status { return []Status{Blocked, Ready, Running, Done, Failed, Cancelled} }

// Open reports whether a task has yet to end.
func (s Status) Open() bool { return s == Blocked || s == Ready || s == Running }

// Gate is how far a task has come with its approval.
type Gate string

// The states of a gate.
const (
	NoGate   Gate = ""
	Awaiting Gate = "awaiting"
	Approved Gate = "approved"
	// Applied means that a claim has used the approval.
	Applied Gate = "applied"
)

// Outcome is how an attempt ended. It is empty while the attempt runs.
type Outcome string

// The outcomes.
const (
	Completed   Outcome = "completed"
	GaveUp      Outcome = "failed"
	Released    Outcome = "released"
	Expired     Outcome = "expired"
	Interrupted Outcome = "cancelled"
)

// Attempt is one claim of a task.
type Attempt struct {
	// Number counts from 1 and only ever rises, so it is a fencing number.
	Number    int
	HolderID  string
	StartedAt time.Time
	EndedAt   time.Time
	Outcome   Outcome
	Error     string
}

// Content is what a task's creator decides.
type Content struct {
	Title string
	Body  string
	// Input is any JSON but null, or nil.
	Input json.RawMessage
	Queue string
	Audience
	// Priority is from 0, which goes first, to 4.
	Priority    int
	MaxAttempts int
	DependsOn   []string
}

// Task is a piece of work and its state.
type Task struct {
	ID          string
	WorkspaceID string
	// Number counts from 1 in each workspace, in the order of creation.
	Number    int64
	CreatorID string
	// Key is the creator's idempotency key, and Fingerprint stands for the request that used it.
	Key         string
	Fingerprint string
	Content

	Status     Status
	Gate       Gate
	ProposalID string
	// WaitingFor holds those of DependsOn that are not known to be done.
	WaitingFor []string
	// NotBefore is the creator's earliest start, or the end of the pause after a failure.
	NotBefore time.Time
	// Delayed is set while a ready task cannot be claimed because of NotBefore.
	Delayed bool

	// Latest is the running or last attempt, or zero before the first.
	Latest         Attempt
	Lease          time.Duration
	LeaseExpiresAt time.Time
	// ClaimKey is the idempotency key of the latest attempt's claim.
	ClaimKey string
	// Failures counts the attempts that are used up.
	Failures int
	Progress json.RawMessage
	Result   json.RawMessage
	Error    string
	// FileCount is how many files were attached to it, of which some may have been deleted since.
	FileCount int

	// HasDependents is set while some task that depends on this one has not been told that it is done.
	HasDependents bool
	// ToldThrough is the number of the last such task that has been told.
	ToldThrough int64

	CreatedAt time.Time
	UpdatedAt time.Time
	EndedAt   time.Time
}

// Label names the task for people.
func (t Task) Label() string { return label(t.Number) }

func label(number int64) string { return "#" + strconv.FormatInt(number, 10) }

// HolderID is the agent that holds the task, or that ended it as done or failed.
func (t Task) HolderID() string {
	if t.Status == Running || t.Status == Done || t.Status == Failed {
		return t.Latest.HolderID
	}
	return ""
}

// Claimable reports whether the task is in its queue now.
func (t Task) Claimable() bool { return t.Status == Ready && !t.Delayed }

// DueAt is when the hub must next look at the task by itself, or zero if never.
func (t Task) DueAt() time.Time {
	switch {
	case t.Status == Running:
		return t.LeaseExpiresAt
	case t.Status == Ready && t.Delayed:
		return t.NotBefore
	case t.Status == Done && t.HasDependents:
		return t.EndedAt
	default:
		return time.Time{}
	}
}

// Size is an upper bound of the bytes that the task takes in an answer, without its dependencies' results.
func (t Task) Size() int {
	const fixedFields, perDependency, perFile = 4096, 400, 2500
	return fixedFields + perDependency*len(t.DependsOn) + perFile*t.FileCount +
		TextSize(t.Title) + TextSize(t.Body) + TextSize(t.Error) + JSONSize(t.Input) + JSONSize(t.Progress) + JSONSize(t.Result)
}

// JSONSize is an upper bound of the bytes that a JSON value takes in an answer, where some characters are escaped.
func JSONSize(value json.RawMessage) int {
	size := len(value)
	for _, b := range value {
		size += escapeCost(b)
	}
	return size
}

// TextSize is JSONSize for a string.
func TextSize(text string) int {
	size := len(text)
	for i := range len(text) {
		switch b := text[i]; b {
		case '"', '\\', '\n':
			size++
		default:
			size += escapeCost(b)
		}
	}
	return size
}

func escapeCost(b byte) int {
	switch {
	case b < ' ' || b == '<' || b == '>' || b == '&':
		return len(`\u0000`) - 1
	case b == 0xE2: // may begin a line or paragraph separator
		return len(`\u2028`) - len("\u2028")
	default:
		return 0
	}
}
