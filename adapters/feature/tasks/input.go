package tasks

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/task"
)

// reference is a task's id or number, which may come as a string or as a number.
type reference string

func (r *reference) UnmarshalJSON(data []byte) error {
	var number json.Number
	if json.Unmarshal(data, &number) == nil {
		*r = reference(number)
		return nil
	}
	return json.Unmarshal(data, (*string)(r))
}

// editFields are what can be set on a task, when it is made or later.
type editFields struct {
	Title    *string         `json:"title"`
	Body     *string         `json:"body"`
	Input    json.RawMessage `json:"input"`
	Queue    *string         `json:"queue"`
	Assignee *string         `json:"assignee"`
	// AssigneeID is the name that the field has in an answer. Ignoring it would give the task to anyone.
	AssigneeID  *string     `json:"assigneeId"`
	Capability  *string     `json:"capability"`
	Priority    *int        `json:"priority"`
	MaxAttempts *int        `json:"maxAttempts"`
	NotBefore   *input.Time `json:"notBefore"`
}

func (f editFields) edit() task.Edit {
	edit := task.Edit{
		Title: f.Title, Body: f.Body, Input: f.Input, Queue: f.Queue, AssigneeID: f.Assignee, Capability: f.Capability,
		Priority: f.Priority, MaxAttempts: f.MaxAttempts,
	}
	if edit.AssigneeID == nil {
		edit.AssigneeID = f.AssigneeID
	}
	if f.NotBefore != nil {
		edit.NotBefore = &f.NotBefore.Time
	}
	return edit
}

// draftFields are what REST and MCP both take for a new task.
type draftFields struct {
	editFields
	RoomID string `json:"roomId"`
	// Room is MCP's name for it. Ignoring either would show the task to the whole workspace.
	Room          string      `json:"room"`
	DependsOn     []reference `json:"dependsOn"`
	Attachments   []string    `json:"attachments"`
	NeedsApproval bool        `json:"needsApproval"`
	Key           string      `json:"key"`
}

func (f draftFields) draft() task.Draft {
	draft := task.Draft{
		Edit: f.edit(), RoomID: f.RoomID, Attachments: f.Attachments, NeedsApproval: f.NeedsApproval, Key: f.Key,
		DependsOn: wire.List(f.DependsOn, func(r reference) string { return string(r) }),
	}
	if draft.RoomID == "" {
		draft.RoomID = f.Room
	}
	return draft
}
