package tasks

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/task"
)

// taskJSON is a task as it goes out on REST.
type taskJSON struct {
	ID             string           `json:"id"`
	Number         int64            `json:"number"`
	WorkspaceID    string           `json:"workspaceId"`
	Status         task.Status      `json:"status"`
	Title          string           `json:"title"`
	Body           *string          `json:"body"`
	Input          json.RawMessage  `json:"input"`
	Queue          string           `json:"queue"`
	AssigneeID     *string          `json:"assigneeId"`
	AssigneeName   *string          `json:"assigneeName"`
	Capability     *string          `json:"capability"`
	RoomID         *string          `json:"roomId"`
	Priority       int              `json:"priority"`
	DependsOn      []string         `json:"dependsOn"`
	BlockedBy      []blockerJSON    `json:"blockedBy"`
	BlockedReason  *string          `json:"blockedReason"`
	NeedsApproval  bool             `json:"needsApproval"`
	ProposalID     *string          `json:"proposalId"`
	NotBefore      *string          `json:"notBefore"`
	MaxAttempts    int              `json:"maxAttempts"`
	Key            *string          `json:"key"`
	CreatorID      string           `json:"creatorId"`
	CreatorName    string           `json:"creatorName"`
	Attempt        int              `json:"attempt"`
	HolderID       *string          `json:"holderId"`
	HolderName     *string          `json:"holderName"`
	LeaseExpiresAt *string          `json:"leaseExpiresAt"`
	Progress       json.RawMessage  `json:"progress"`
	Result         json.RawMessage  `json:"result"`
	Error          *string          `json:"error"`
	CreatedAt      string           `json:"createdAt"`
	UpdatedAt      string           `json:"updatedAt"`
	StartedAt      *string          `json:"startedAt"`
	EndedAt        *string          `json:"endedAt"`
	Attachments    []wire.File      `json:"attachments,omitempty"`
	Dependencies   []dependencyJSON `json:"dependencies,omitzero"`
}

func newTaskJSON(t tasks.View) taskJSON {
	shown := taskJSON{
		ID: t.ID, Number: t.Number, WorkspaceID: t.WorkspaceID, Status: t.Status, Title: t.Title, Body: wire.Text(t.Body), Input: t.Input, Queue: t.Queue,
		AssigneeID: wire.Text(t.AssigneeID), AssigneeName: wire.Text(t.AssigneeName), Capability: wire.Text(t.Capability), RoomID: wire.Text(t.RoomID),
		Priority: t.Priority, DependsOn: wire.Texts(t.DependsOn), BlockedBy: wire.List(t.BlockedBy, newBlockerJSON),
		NeedsApproval: t.Gate != task.NoGate, ProposalID: wire.Text(t.ProposalID), NotBefore: wire.Time(t.NotBefore), MaxAttempts: t.MaxAttempts,
		Key: wire.Text(t.Key), CreatorID: t.CreatorID, CreatorName: t.CreatorName,
		Attempt: t.Latest.Number, HolderID: wire.Text(t.HolderID()), HolderName: wire.Text(t.HolderName), LeaseExpiresAt: wire.Time(t.LeaseExpiresAt),
		Progress: t.Progress, Result: t.Result, Error: wire.Text(t.Error), Attachments: wire.NewFiles(t.Attachments),
		CreatedAt: stamp.Format(t.CreatedAt), UpdatedAt: stamp.Format(t.UpdatedAt), StartedAt: wire.Time(t.Latest.StartedAt), EndedAt: wire.Time(t.EndedAt),
	}
	if t.Status == task.Blocked {
		shown.BlockedReason = wire.Text(t.WhyNotReady)
	}
	return shown
}

func newClaimedJSON(t tasks.View) taskJSON {
	shown := newTaskJSON(t)
	shown.Dependencies = wire.List(t.Dependencies, newDependencyJSON)
	return shown
}

type blockerJSON struct {
	ID     string      `json:"id"`
	Number int64       `json:"number,omitempty"`
	Status task.Status `json:"status,omitempty"`
}

func newBlockerJSON(s task.Summary) blockerJSON {
	return blockerJSON{ID: s.ID, Number: s.Number, Status: s.Status}
}

type dependencyJSON struct {
	ID      string          `json:"id"`
	Omitted bool            `json:"omitted,omitempty"`
	Number  int64           `json:"number,omitempty"`
	Title   string          `json:"title,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
}

func newDependencyJSON(d tasks.Dependency) dependencyJSON {
	shown := dependencyJSON{ID: d.ID, Omitted: d.Omitted, Number: d.Number, Title: d.Title, Result: d.Result}
	if !d.Omitted && d.Result == nil {
		shown.Result = json.RawMessage("null")
	}
	return shown
}

type attemptJSON struct {
	Attempt    int     `json:"attempt"`
	HolderID   string  `json:"holderId"`
	HolderName string  `json:"holderName"`
	StartedAt  string  `json:"startedAt"`
	EndedAt    *string `json:"endedAt"`
	Outcome    *string `json:"outcome"`
	Error      *string `json:"error"`
}

func newAttemptJSON(a tasks.Attempt) attemptJSON {
	return attemptJSON{
		Attempt: a.Number, HolderID: a.HolderID, HolderName: a.HolderName, StartedAt: stamp.Format(a.StartedAt), EndedAt: wire.Time(a.EndedAt),
		Outcome: wire.Text(string(a.Outcome)), Error: wire.Text(a.Error),
	}
}
