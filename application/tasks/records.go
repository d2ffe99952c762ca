package tasks

import (
	"cmp"
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/task"
)

// statusPayload holds none of the task's text, since those who read events are not in its room.
type statusPayload struct {
	TaskID     string      `json:"taskId"`
	Number     int64       `json:"number"`
	Status     task.Status `json:"status"`
	Queue      string      `json:"queue"`
	Attempt    int         `json:"attempt"`
	CreatorID  string      `json:"creatorId"`
	HolderID   string      `json:"holderId,omitempty"`
	AssigneeID string      `json:"assigneeId,omitempty"`
	Capability string      `json:"capability,omitempty"`
	RoomID     string      `json:"roomId,omitempty"`
	NotBefore  string      `json:"notBefore,omitempty"`
}

// record audits the action, and emits an event if the status has changed.
func record(change *journal.Change, actor identity.Principal, action audit.Action, before, t task.Task) {
	if action != unaudited {
		change.Audit(actor, audit.Entry{
			Action: action, WorkspaceID: t.WorkspaceID, AgentID: cmp.Or(t.HolderID(), before.HolderID(), t.CreatorID),
			Metadata: audit.Metadata{"taskId": t.ID, "status": string(t.Status), "attempt": strconv.Itoa(t.Latest.Number)},
		})
	}
	if t.Status == before.Status {
		return
	}
	payload := statusPayload{
		TaskID: t.ID, Number: t.Number, Status: t.Status, Queue: t.Queue, Attempt: t.Latest.Number,
		CreatorID: t.CreatorID, HolderID: t.HolderID(), AssigneeID: t.AssigneeID, Capability: t.Capability, RoomID: t.RoomID,
	}
	if t.Delayed {
		payload.NotBefore = stamp.Format(t.NotBefore)
	}
	change.Emit(actor, event.Event{WorkspaceID: t.WorkspaceID, Type: event.OfTask(t.Status), EntityType: "task", EntityID: t.ID}, payload)
}
