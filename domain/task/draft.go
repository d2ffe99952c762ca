package task

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Defaults and bounds of a task.
const (
	DefaultQueue    = "default"
	MaxDependencies = 100
	// maxJSONBytes bounds an input or a result.
	maxJSONBytes = 256 << 10

	defaultPriority    = 2
	lastPriority       = 4
	defaultMaxAttempts = 3
	mostAttempts       = 1000
	maxTitleLength     = 1000
	maxBodyLength      = 65536
	maxErrorLength     = 16384
	maxProgressBytes   = 16 << 10
	maxKeyLength       = 200
)

var (
	// A counted repeat of these classes would cost every start of the program 5 MB.
	queuePattern      = regexp.MustCompile(`^[\pL\pN_][\pL\pM\pN_.:/-]*$`)
	capabilityPattern = regexp.MustCompile(`^[\w./-]{1,64}:[\w.*-]{1,64}$`)
)

// Edit sets the fields of a task that are not nil. An empty AssigneeID or Capability, or a zero NotBefore, lifts that limit.
type Edit struct {
	Title       *string
	Body        *string
	Input       json.RawMessage
	Queue       *string
	AssigneeID  *string
	Capability  *string
	Priority    *int
	MaxAttempts *int
	NotBefore   *time.Time
}

// Draft describes a new task. It needs a title.
type Draft struct {
	Edit
	RoomID    string
	DependsOn []string
	// Attachments are the ids of files.
	Attachments   []string
	NeedsApproval bool
	Key           string
}

// CheckFixed refuses a draft that is meant as an edit, but sets what cannot change.
func (d Draft) CheckFixed() error {
	const reason = "is fixed when a task is made"
	problems := fault.Fields{}
	problems.Check(d.RoomID == "", "roomId", reason)
	problems.Check(len(d.DependsOn) == 0, "dependsOn", reason)
	problems.Check(len(d.Attachments) == 0, "attachments", reason)
	problems.Check(!d.NeedsApproval, "needsApproval", reason)
	return problems.Err()
}

// New validates a draft. The task has no number, status or times until it is added.
func New(workspaceID, creatorID string, draft Draft) (Task, error) {
	t := Task{
		ID: stamp.NewID(), WorkspaceID: workspaceID, CreatorID: creatorID, Key: draft.Key,
		Content: Content{Queue: DefaultQueue, Priority: defaultPriority, MaxAttempts: defaultMaxAttempts, Audience: Audience{RoomID: draft.RoomID}},
	}
	problems := fault.Fields{}
	t.set(problems, draft.Edit)
	CheckKey(problems, draft.Key)
	problems.Check(len(draft.DependsOn) <= MaxDependencies, "dependsOn", fmt.Sprintf("must have at most %d entries", MaxDependencies))
	for _, id := range draft.DependsOn[:min(len(draft.DependsOn), MaxDependencies)] {
		if !slices.Contains(t.DependsOn, id) {
			t.DependsOn = append(t.DependsOn, id)
		}
	}
	if draft.NeedsApproval {
		t.Gate = Awaiting
	}
	if t.Key != "" {
		t.Fingerprint = t.fingerprint(draft.Attachments)
	}
	return t, problems.Err()
}

func (t *Task) set(problems fault.Fields, edit Edit) {
	assign(&t.Title, edit.Title)
	assign(&t.Body, edit.Body)
	assign(&t.AssigneeID, edit.AssigneeID)
	assign(&t.Capability, edit.Capability)
	assign(&t.Priority, edit.Priority)
	assign(&t.MaxAttempts, edit.MaxAttempts)
	if edit.Queue != nil {
		t.Queue = cmp.Or(ParseQueue(problems, *edit.Queue), DefaultQueue)
	}
	if edit.NotBefore != nil {
		t.NotBefore = stamp.Round(*edit.NotBefore)
		if t.NotBefore.UnixMilli() <= 0 {
			t.NotBefore = time.Time{}
		}
	}
	if edit.Input != nil {
		t.Input = parseJSON(problems, "input", edit.Input, maxJSONBytes)
	}
	problems.CheckText("title", t.Title, maxTitleLength)
	problems.Check(strings.TrimSpace(t.Title) != "", "title", "must not be blank")
	if t.Body != "" {
		problems.CheckText("body", t.Body, maxBodyLength)
	}
	problems.Check(t.Capability == "" || capabilityPattern.MatchString(t.Capability), "capability", "must have the form resource:action")
	problems.Check(t.Priority >= 0 && t.Priority <= lastPriority, "priority", "must be from 0, which goes first, to 4")
	problems.Check(t.MaxAttempts >= 1 && t.MaxAttempts <= mostAttempts, "maxAttempts", fmt.Sprintf("must be between 1 and %d", mostAttempts))
}

func assign[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}

// ParseQueue returns a queue's name as it is stored, in lower case. It may be empty.
func ParseQueue(problems fault.Fields, name string) string {
	name = strings.ToLower(strings.TrimSpace(name))
	problems.Check(name == "" || name == DefaultQueue || utf8.RuneCountInString(name) <= 128 && queuePattern.MatchString(name),
		"queue", "must be 1 to 128 letters, digits and _ . : / -, and not start with punctuation")
	return name
}

// CheckKey records why an idempotency key, which may be empty, cannot be stored.
func CheckKey(problems fault.Fields, key string) {
	if key != "" {
		problems.CheckText("key", key, maxKeyLength)
	}
}

// parseJSON keeps a value as it was written, but for white space between tokens. Null is nil.
func parseJSON(problems fault.Fields, field string, value json.RawMessage, limit int) json.RawMessage {
	if len(value) == 0 {
		return nil
	}
	var compact bytes.Buffer
	problems.Check(json.Compact(&compact, value) == nil && utf8.Valid(value), field, "must be valid JSON")
	if compact.Len() > limit {
		problems.Check(false, field, fmt.Sprintf("must be at most %d KiB of JSON, not %d bytes", limit>>10, compact.Len()))
	}
	if compact.String() == "null" {
		return nil
	}
	return compact.Bytes()
}

func (t Task) fingerprint(attachments []string) string {
	hash := sha256.New()
	for _, part := range []string{t.Title, t.Body, string(t.Input), t.Queue, t.Audience.Key(), string(t.Gate)} {
		// The length keeps text from being moved between neighbouring parts.
		_, _ = fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	_, _ = fmt.Fprint(hash, t.Priority, t.MaxAttempts, t.NotBefore.UnixMilli(), slices.Sorted(slices.Values(t.DependsOn)), attachments)
	return hex.EncodeToString(hash.Sum(nil)[:16])
}
