package client

import (
	"cmp"
	"context"
	"encoding/json"
	"time"
)

// The statuses of a task. In the last three it has ended.
const (
	TaskBlocked   = "blocked"
	TaskReady     = "ready"
	TaskRunning   = "running"
	TaskDone      = "done"
	TaskFailed    = "failed"
	TaskCancelled = "cancelled"
)

// Task is a piece of work in the hub's queue. Wherever a method takes one, its number works as well as its id.
type Task struct {
	ID            string          `json:"id"`
	Number        int64           `json:"number"`
	WorkspaceID   string          `json:"workspaceId"`
	Status        string          `json:"status"`
	Title         string          `json:"title"`
	Body          string          `json:"body,omitempty"`
	Input         json.RawMessage `json:"input"`
	Queue         string          `json:"queue"`
	AssigneeID    string          `json:"assigneeId,omitempty"`
	AssigneeName  string          `json:"assigneeName,omitempty"`
	Capability    string          `json:"capability,omitempty"`
	RoomID        string          `json:"roomId,omitempty"`
	Priority      int             `json:"priority"`
	DependsOn     []string        `json:"dependsOn"`
	BlockedReason string          `json:"blockedReason,omitempty"`
	NeedsApproval bool            `json:"needsApproval"`
	ProposalID    string          `json:"proposalId,omitempty"`
	NotBefore     Time            `json:"notBefore"`
	MaxAttempts   int             `json:"maxAttempts"`
	CreatorID     string          `json:"creatorId"`
	CreatorName   string          `json:"creatorName"`
	// Attempt only ever rises, so it is a fencing number.
	Attempt        int             `json:"attempt"`
	HolderID       string          `json:"holderId,omitempty"`
	HolderName     string          `json:"holderName,omitempty"`
	LeaseExpiresAt Time            `json:"leaseExpiresAt"`
	Progress       json.RawMessage `json:"progress"`
	Result         json.RawMessage `json:"result"`
	Error          string          `json:"error,omitempty"`
	CreatedAt      Time            `json:"createdAt"`
	UpdatedAt      Time            `json:"updatedAt"`
	StartedAt      Time            `json:"startedAt"`
	EndedAt        Time            `json:"endedAt"`
	// Attachments are the files that it was made with, and then those of its completion.
	Attachments []File `json:"attachments,omitempty"`
	// Dependencies is set only by a claim.
	Dependencies []Dependency `json:"dependencies,omitempty"`
}

// Ended reports whether the task is done, failed or cancelled.
func (t Task) Ended() bool {
	return t.Status == TaskDone || t.Status == TaskFailed || t.Status == TaskCancelled
}

// Dependency is a task that a claimed one depends on.
type Dependency struct {
	ID string `json:"id"`
	// Omitted means that the claim had no room for the other fields. [Client.Task] has them.
	Omitted bool            `json:"omitted,omitempty"`
	Number  int64           `json:"number,omitempty"`
	Title   string          `json:"title,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
}

// NewTask needs Title.
type NewTask struct {
	WorkspaceID string          `json:"workspaceId,omitempty"`
	Title       string          `json:"title"`
	Body        string          `json:"body,omitempty"`
	Input       json.RawMessage `json:"input,omitempty"`
	Queue       string          `json:"queue,omitempty"`
	Assignee    string          `json:"assignee,omitempty"`
	Capability  string          `json:"capability,omitempty"`
	// Room shows the task only to that room's members, and has its outcome posted there.
	Room string `json:"roomId,omitempty"`
	// Priority is from 0, which goes first, to 4. It is 2 if nil.
	Priority      *int     `json:"priority,omitempty"`
	DependsOn     []string `json:"dependsOn,omitempty"`
	NeedsApproval bool     `json:"needsApproval,omitempty"`
	NotBefore     Time     `json:"notBefore,omitzero"`
	MaxAttempts   int      `json:"maxAttempts,omitempty"`
	// Attachments holds the ids of up to 20 files. See [Client.Upload].
	Attachments []string `json:"attachments,omitempty"`
	// Key makes the request safe to repeat. One is made up if it is empty.
	Key string `json:"key,omitempty"`
}

// TaskChange sets the fields that are not nil. An empty Assignee or Capability lifts that limit.
type TaskChange struct {
	Title       *string         `json:"title,omitempty"`
	Body        *string         `json:"body,omitempty"`
	Input       json.RawMessage `json:"input,omitempty"`
	Queue       *string         `json:"queue,omitempty"`
	Assignee    *string         `json:"assignee,omitempty"`
	Capability  *string         `json:"capability,omitempty"`
	Priority    *int            `json:"priority,omitempty"`
	MaxAttempts *int            `json:"maxAttempts,omitempty"`
	NotBefore   *Time           `json:"notBefore,omitempty"`
}

// TaskQuery filters tasks by the fields that are set.
type TaskQuery struct {
	WorkspaceID string
	// Status may list several, with commas.
	Status   string
	Queue    string
	Assignee string
	Creator  string
	Room     string
	Cursor   string
	Limit    int
}

// TaskPage is some tasks, newest first.
type TaskPage struct {
	Tasks      []Task `json:"tasks"`
	HasMore    bool   `json:"hasMore"`
	NextCursor string `json:"nextCursor,omitempty"`
}

// Attempt is one claim of a task.
type Attempt struct {
	Attempt    int    `json:"attempt"`
	HolderID   string `json:"holderId"`
	HolderName string `json:"holderName"`
	StartedAt  Time   `json:"startedAt"`
	EndedAt    Time   `json:"endedAt"`
	// Outcome is completed, failed, released, expired or cancelled, or empty while the attempt runs.
	Outcome string `json:"outcome,omitempty"`
	Error   string `json:"error,omitempty"`
}

// CreateTask adds a task, once however often the request has to be sent.
func (c *Client) CreateTask(ctx context.Context, task NewTask) (Task, error) {
	task.Key = cmp.Or(task.Key, newKey())
	return fetch[Task](ctx, c, post(task, "/api/v1/tasks").asIdempotent())
}

// Task returns a task, waiting up to wait, which may be longer than a minute, for it to end.
func (c *Client) Task(ctx context.Context, id string, wait time.Duration) (task Task, err error) {
	err = inTurns(wait, func(wait time.Duration) (bool, error) {
		r := get("/api/v1/tasks/{}", id)
		r.wait = wait
		task, err = fetch[Task](ctx, c, r)
		return task.Ended(), err
	})
	return task, err
}

// Tasks lists tasks.
func (c *Client) Tasks(ctx context.Context, q TaskQuery) (TaskPage, error) {
	return fetch[TaskPage](ctx, c, get("/api/v1/tasks").with(query{
		"workspaceId": q.WorkspaceID, "status": q.Status, "queue": q.Queue, "assignee": q.Assignee, "creator": q.Creator,
		"roomId": q.Room, "cursor": q.Cursor, "limit": optional(q.Limit),
	}))
}

// TaskAttempts returns a task's history, oldest first.
func (c *Client) TaskAttempts(ctx context.Context, id string) ([]Attempt, error) {
	all := []Attempt{}
	for cursor := ""; ; {
		page, err := fetch[struct {
			Attempts   []Attempt
			NextCursor string
		}](ctx, c, get("/api/v1/tasks/{}/attempts", id).with(query{"cursor": cursor}))
		if all, cursor = append(all, page.Attempts...), page.NextCursor; err != nil || cursor == "" {
			return all, err
		}
	}
}

// UpdateTask edits a task that nobody holds and that needs no approval.
func (c *Client) UpdateTask(ctx context.Context, id string, change TaskChange) (Task, error) {
	return fetch[Task](ctx, c, patch(change, "/api/v1/tasks/{}", id))
}

// CancelTask ends an open task. Its holder, if any, loses the lease.
func (c *Client) CancelTask(ctx context.Context, id string) (Task, error) {
	return fetch[Task](ctx, c, post(nil, "/api/v1/tasks/{}/cancel", id).asIdempotent())
}

// RetryTask reopens a failed or cancelled task.
func (c *Client) RetryTask(ctx context.Context, id string) (Task, error) {
	return fetch[Task](ctx, c, post(nil, "/api/v1/tasks/{}/retry", id))
}
